import type { Command } from 'commander';
import { ignoreWarnings } from '../../files/errors.js';
import { expandSources } from '../../install/inspect/expand-sources.js';
import { mayHaveOverrides } from '../../overrides/override-folders.js';
import { readAllRecords } from '../../project/records.js';
import { canAsk } from '../conversation.js';
import { placeOf } from '../options/change-options.js';
import { addInstallOptions, type InstallFlags, toRequest } from '../options/install-options.js';
import { addExamples } from '../options/options.js';
import { runChange } from '../run-change.js';

export function define(command: Command): void {
  addInstallOptions(command)
    .argument('[names...]', 'only these modules, or those of these skills or source addresses')
    .option('--take-over', 'also take over the skills that `npx skills` or `gh skill` put beside those of bmad')
    .option('--summary <file>', 'write what a reviewer must know as Markdown')
    .action(async (names: string[], flags: InstallFlags & { takeOver?: boolean; summary?: string }) => {
      const place = placeOf(flags);
      const update = expandSources(names, () => readAllRecords(place, ignoreWarnings).lock, place.root, process.cwd());
      const isAsked = canAsk(flags) && !flags.force && !flags.frozen && !flags.dryRun && mayHaveOverrides(place.root);
      const run = isAsked ? (await import('../customize/mending-update.js')).updateAsking : runChange;
      return run({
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
