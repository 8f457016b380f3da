import type { Command } from 'commander';
import { ignoreWarnings } from '../../files/errors.js';
import { expandSources } from '../../install/inspect/expand-sources.js';
import { readRecords } from '../../project/records.js';
import { placeOf } from '../options/change-options.js';
import { addInstallOptions, type InstallFlags, toRequest } from '../options/install-options.js';
import { addExamples } from '../options/options.js';
import { runChange } from '../run-change.js';

export function define(command: Command): void {
  addInstallOptions(command)
    .argument('[names...]', 'only these modules, or those of these skills or source addresses')
    .option('--take-over', 'also take over the skills that `npx skills` or `gh skill` put beside those of bmad')
    .option('--summary <file>', 'write what a reviewer must know as Markdown')
    .action((names: string[], flags: InstallFlags & { takeOver?: boolean; summary?: string }) => {
      const place = placeOf(flags);
      const update = expandSources(names, () => readRecords(place, ignoreWarnings).lock, place.root, process.cwd());
      return runChange({
        command: 'update',
        place,
        flags,
        summary: flags.summary,
        request: {
          ...toRequest(flags),
          refresh: true,
          update,
          needsInstall: true,
          takeOver: flags.takeOver ? 'always' : 'first',
        },
      });
    });
  addExamples(command, 'bmad update --dry-run', 'bmad update', 'bmad update bmm --summary update.md');
}
