import type { Command } from 'commander';
import { placeOf } from '../change-options.js';
import { addInstallOptions, type InstallFlags, toRequest } from '../install-options.js';
import { addExamples } from '../options.js';
import { runChange } from '../run-change.js';

export function define(command: Command): void {
  addInstallOptions(command)
    .argument('[names...]', 'only these modules, or the modules of these skills')
    .action((update: string[], flags: InstallFlags) =>
      runChange({
        command: 'update',
        place: placeOf(flags),
        flags,
        request: { ...toRequest(flags), refresh: true, update, needsInstall: true },
      }),
    );
  addExamples(command, 'bmad update --dry-run', 'bmad update', 'bmad update bmm');
}
