import type { Command } from 'commander';
import { addChangeOptions, type ChangeFlags, placeOf } from '../options/change-options.js';
import { addExamples } from '../options/options.js';
import { runChange } from '../run-change.js';

export function define(command: Command): void {
  addChangeOptions(command).action((flags: ChangeFlags) =>
    runChange({ command: 'uninstall', place: placeOf(flags), flags, request: { uninstall: true, needsInstall: true } }),
  );
  addExamples(command, 'bmad uninstall --dry-run', 'bmad uninstall --yes');
}
