import path from 'node:path';
import type { Wanted } from '../../change/wanted.js';
import type { Content } from '../../files/content.js';
import { BmadError, ignoreWarnings, type Warn } from '../../files/errors.js';
import { isInside, relativePath, windowsNameProblem } from '../../files/paths.js';
import { realPath } from '../../files/probe.js';
import { BMAD, isBelow, UNMANAGED_FOLDERS } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { locate, type Place } from '../../project/place.js';
import { partsOf, type SelectedModule } from './selection.js';

/** Installing a folder into itself would replace or delete the originals. */
export function refuseOverlap(place: Place, selected: SelectedModule[], skillFolders: string[]): void {
  const targets = skillFolders.map((folder) => realPath(locate(place, folder)));
  const records = realPath(place.records);
  const isManaged = (folder: string) =>
    isInside(records, folder) && !UNMANAGED_FOLDERS.includes(relativePath(records, folder).split('/')[0] as string);
  // A module's hidden folders are not read, so it may have a tool's folder in it.
  const isReadFrom = (home: string, target: string) =>
    isInside(home, target) && !/(^|\/)\./.test(relativePath(home, target));

  for (const { offer } of selected.flatMap(partsOf)) {
    if (!offer?.from.source.localPath) continue;
    const source = realPath(offer.from.folder);
    if (![...targets, records].some((folder) => isInside(folder, source) || isInside(source, folder))) continue;
    const home = offer.found.home ? [realPath(offer.found.home.path)] : [];
    const skills = offer.found.skills.map((folder) => folder.realPath);
    const target =
      targets.find(
        (folder) =>
          home.some((own) => isInside(folder, own) || isReadFrom(own, folder)) ||
          skills.some((skill) => isInside(folder, skill) || isInside(skill, folder)),
      ) ?? ([...home, ...skills].some(isManaged) ? records : undefined);
    if (!target) continue;
    throw new BmadError({
      code: 'source-overlaps-target',
      message: `the source ${offer.from.label} overlaps ${relativePath(place.root, target)}, which bmad installs into`,
      hint: 'Move the source to a folder of its own, such as ./modules/<name>, and name that.',
    });
  }
}

/** Reports names that some system cannot hold. That is an error on such a system, and a warning for its users elsewhere. */
export function checkNames(
  files: ReadonlyMap<string, Pick<Content, 'from'>>,
  warn: Warn,
  platform: string = process.platform,
): void {
  const spellings = new Map<string, string>();
  const report = (fatal: boolean, file: string | undefined, message: string) => {
    const problem = { code: 'unportable-name', file, message, hint: 'Rename it in the source.' };
    if (fatal) throw new BmadError(problem);
    warn(problem);
  };
  files.forEach(({ from }, name) => {
    const cause = windowsNameProblem(name);
    if (cause) report(platform === 'win32' || name.includes('\\'), from, `Windows cannot hold this file: ${cause}`);
    for (let part = name; part; part = part.slice(0, Math.max(0, part.lastIndexOf('/')))) {
      const folded = part.normalize().toLowerCase();
      const other = spellings.get(folded);
      if (other === undefined) {
        spellings.set(folded, part);
        continue;
      }
      const twins = `"${path.posix.basename(other)}" and "${path.posix.basename(part)}"`;
      if (other !== part)
        report(platform !== 'linux', from, `the names ${twins} are one and the same on Windows and macOS`);
      break;
    }
  });
}

/** Checks the names in `_bmad/`, and warns only when some are new. Each skill's names are checked with that skill. */
export function checkModuleNames(wanted: Wanted, lock: Lock | undefined, warn: Warn): void {
  const files = new Map<string, Content>();
  wanted.forEach((file, name) => {
    if (file.kind === 'owned' && isBelow(BMAD, name)) files.set(name, file.content);
  });
  const hasNewNames = [...files.keys()].some((name) => !lock || !Object.hasOwn(lock.files, name));
  checkNames(files, hasNewNames ? warn : ignoreWarnings);
}
