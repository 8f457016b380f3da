import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { isFolder, listFolder } from '../../files/probe.js';
import { CUSTOM, homeCustom } from '../../project/layout.js';
import type { LayerName } from '../layers/layers.js';
import { misnamedFolders } from '../override-folders.js';
import { lookalike } from './lookalike.js';

/** A file that someone meant as an override. */
export interface OverrideFile {
  file: string;
  /** The skill that its name stands for, or `config`. */
  target: string;
  /** The ending that it needs in its folder. */
  ending: string;
  /** Whether its folder serves many projects, and so may name skills that this one lacks. */
  isShared: boolean;
  /** The project, if the file is in a folder that only looks like its `custom/`. */
  besideCustomOf?: string;
}

const SET_ASIDE = /^[.#]|~$|\.(bak|orig|old|off|disabled|example|sample|swp|tmp)(\.|$)/i;
const OVERRIDE_NAME =
  /^(.+?)((?:[._-](?:users?|local)|\.customize)?(?:\.(?:toml|tml|tmol|ya?ml|txt|json|ini|cfg|conf))+(?:\.\w+)?)$/i;

/** The files in `folder` that are named like overrides. Notes and documents may be kept there too. */
export function overridesIn(folder: string, layer: LayerName): OverrideFile[] {
  // Asking is quicker than the error that listing a missing folder raises.
  if (!isFolder(folder)) return [];
  return listFolder(folder).flatMap(({ name }) => {
    const [, target, rest = ''] = OVERRIDE_NAME.exec(name) ?? [];
    if (!target || SET_ASIDE.test(name)) return [];
    const isPersonal = layer === 'home' || (layer === 'team' && /user|local/i.test(rest));
    const ending = isPersonal ? '.user.toml' : '.toml';
    return { file: path.join(folder, name), target, ending, isShared: layer !== 'team' };
  });
}

/** Those files in the project's and the home folder's `custom/`. */
export function listOverrideFiles(root: string | undefined): OverrideFile[] {
  const home = overridesIn(homeCustom(), 'home');
  if (!root) return home;
  const misplaced = misnamedFolders(root).flatMap((folder) => overridesIn(folder, 'team'));
  return [
    ...overridesIn(path.join(root, CUSTOM), 'team'),
    ...misplaced.map((found) => ({ ...found, besideCustomOf: root })),
    ...home,
  ];
}

/** The name among `names` that a file's `target` was meant to be. */
export function meantTarget(target: string, names: string[]): string | undefined {
  return lookalike(target, names) ?? names.find((name) => name === `bmad-${target}` || name === `bmad-agent-${target}`);
}

/** `root` is given for a file that is in the wrong folder of that project. */
export function reportUnread(
  { file, ending, besideCustomOf }: OverrideFile,
  name: string,
  warn: Warn,
  root = besideCustomOf,
): void {
  const folder = root ? `${CUSTOM}/` : '';
  const beside = listFolder(root ? path.join(root, folder) : path.dirname(file));
  const isTaken = beside.some((entry) => entry.name === name + ending);
  warn({
    code: 'unread-override',
    file,
    message: `nothing reads this file, which looks meant for ${name === 'config' ? 'the configuration' : name}`,
    hint: isTaken
      ? `${folder}${name}${ending} exists already. Merge this file into it, or end this one's name in .bak to set it aside.`
      : `${folder ? 'Move' : 'Rename'} it to ${folder}${name}${ending}.`,
  });
}

/** Reports the files that were meant for `name` and are not read, because of how they are named. */
export function checkFileNames(
  root: string | undefined,
  name: string,
  isSkill: (name: string) => boolean,
  warn: Warn,
): void {
  for (const found of listOverrideFiles(root)) {
    const { file, target, ending } = found;
    if (path.basename(file) === name + ending && !found.besideCustomOf) continue;
    if (target === name || (target !== 'config' && !isSkill(target) && meantTarget(target, [name]))) {
      reportUnread(found, name, warn);
    }
  }
}
