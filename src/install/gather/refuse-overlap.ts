import { BmadError } from '../../files/errors.js';
import { isInside, relativePath } from '../../files/paths.js';
import { realPath } from '../../files/probe.js';
import { UNMANAGED_FOLDERS } from '../../project/layout.js';
import { locate, type Place } from '../../project/place.js';
import type { ModulePart } from './selection.js';
import { partsOf, type SelectedModule } from './selection.js';

/** Installing a folder into itself would replace or delete the originals. One that is linked may be a tool's own. */
export function refuseOverlap(
  place: Place,
  selected: SelectedModule[],
  skillFolders: string[],
  isLinked: (part: ModulePart) => boolean,
): void {
  const targets = skillFolders.map((folder) => realPath(locate(place, folder)));
  const records = realPath(place.records);
  const isManaged = (folder: string) =>
    isInside(records, folder) && !UNMANAGED_FOLDERS.includes(relativePath(records, folder).split('/')[0] as string);
  // A module's hidden folders are not read, so it may have a tool's folder in it.
  const isReadFrom = (home: string, target: string) =>
    isInside(home, target) && !/(^|\/)\./.test(relativePath(home, target));

  for (const part of selected.flatMap(partsOf)) {
    const { offer } = part;
    if (!offer?.from.source.localPath) continue;
    const source = realPath(offer.from.folder);
    if (![...targets, records].some((folder) => isInside(folder, source) || isInside(source, folder))) continue;
    const home = offer.found.home ? [realPath(offer.found.home.path)] : [];
    const skills = offer.found.skills.map((folder) => folder.realPath);
    const isInSkill = (folder: string) => skills.some((skill) => isInside(skill, folder));
    const holdsOriginals = (folder: string) =>
      home.some((own) => isInside(folder, own) || isReadFrom(own, folder)) ||
      skills.some((skill) => isInside(folder, skill));
    const target =
      targets.find((folder) => isInSkill(folder) || (!isLinked(part) && holdsOriginals(folder))) ??
      ([...home, ...skills].some(isManaged) ? records : undefined);
    if (!target) continue;
    throw new BmadError({
      code: 'source-overlaps-target',
      message: `the source ${offer.from.label} overlaps ${relativePath(place.root, target)}, which bmad installs into`,
      hint: `Move the source to a folder of its own, such as ./modules/<name>, and name that.${target === records || isInSkill(target) ? '' : ' Or leave it there, and add it with --link.'}`,
    });
  }
}
