import type { Command } from 'commander';
import { addChangeOptions, type ChangeFlags, placeOf } from '../options/change-options.js';
import { addExamples } from '../options/options.js';
import { runChange } from '../run-change.js';

export function define(command: Command): void {
  command.option('--keep-skills', 'leave the skills, as they are customized, as plain files');
  addChangeOptions(command).action((flags: ChangeFlags & { keepSkills?: boolean }) =>
    runChange({
      command: 'uninstall',
      place: placeOf(flags),
      flags,
      request: { uninstall: true, keepSkills: flags.keepSkills, needsInstall: true },
    }),
  );
  addExamples(command, 'bmad uninstall --dry-run', 'bmad uninstall --keep-skills --yes');
}
