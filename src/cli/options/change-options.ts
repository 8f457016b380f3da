import { type Command, Option } from 'commander';
import type { Answer } from '../../answers/answer.js';
import { UsageError } from '../../files/errors.js';
import { expandHome } from '../../files/user-folders.js';
import { findProject, findProjectToChange } from '../../project/find-project.js';
import type { Place } from '../../project/place.js';
import { globalPlace, projectPlace } from '../../targets/places.js';
import { aimHints } from '../output.js';
import { withGlobalFlag } from '../print/global-hints.js';
import { addProjectOption, type ProjectOption } from './options.js';

export interface PlaceFlags extends ProjectOption {
  global?: boolean;
  json?: boolean;
}

/** The flags of every command that changes an install. */
export interface ChangeFlags extends PlaceFlags {
  dryRun?: boolean;
  yes?: boolean;
  verbose?: boolean;
  force?: boolean;
  allowScripts?: boolean;
}

export function addPlaceOptions(command: Command): Command {
  return addProjectOption(command).option('-g, --global', "work on the skills in the tools' home folders");
}

export function addChangeOptions(command: Command): Command {
  return addPlaceOptions(command)
    .option('--dry-run', 'show what would change, and write nothing')
    .option('--json', 'report as JSON')
    .option('--verbose', 'print every module, file and warning')
    .option('-y, --yes', 'ask nothing');
}

/** For `add` and `remove`. The flags in `conflicts` choose something that only the team can. */
export const userOption = (description: string, conflicts: string[] = []): Option =>
  new Option('--user', description).conflicts(['global', ...conflicts]);

/** `install` works in the very folder that it is given. The other commands look upwards for a project. */
export function placeOf({ global, projectRoot }: PlaceFlags, { searches = true, writes = true } = {}): Place {
  if (global && projectRoot !== undefined) {
    throw new UsageError({
      code: 'usage',
      message: '--global and --directory exclude each other',
      hint: 'Give one of them.',
    });
  }
  if (global) {
    aimHints(withGlobalFlag);
    return globalPlace();
  }
  const find = writes ? findProjectToChange : findProject;
  return projectPlace((searches ? find(projectRoot) : undefined) ?? expandHome(projectRoot ?? '.'));
}

/** `module.key=value` pairs as answers. */
export function toAnswers(pairs: readonly [string, string][] = []): Answer[] {
  return pairs.map(([name, value]) => {
    const dot = name.indexOf('.');
    if (dot > 0) return { module: name.slice(0, dot), key: name.slice(dot + 1), value };
    const hint = `Write it as MODULE.KEY=VALUE, such as core.${name}=… \`bmad install --list-options\` shows them all.`;
    throw new UsageError({ code: 'unknown-option', message: `"${name}" names no module`, hint });
  });
}
