import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type Content, contentOf } from '../../files/content.js';
import { statingLicence } from '../../files/licences.js';
import { isInside, relativePath } from '../../files/paths.js';
import type { Files } from '../../modules/module.js';
import type { Place } from '../../project/place.js';
import { licenceFinder } from '../../sources/find-licence.js';
import { type ModulePart, offerOf, partsOf } from './selection.js';
import type { Group } from './skills/candidate.js';

function licencesOfPart(part: ModulePart, { candidates }: Group, place: Place): [string, Content][] {
  const { from, found } = offerOf(part);
  // The one is covered by the project's own licence, and the other by that of bmad.
  if ((from.source.localPath && !place.global && isInside(place.root, from.folder)) || from.source.isBundled) return [];
  // A licence in a skill's own folder is installed with the skill.
  const skills = candidates.flatMap((one) => (one.part === part && one.offered.folder) || []);
  const lacking = skills.filter(({ fileNames }) => !statingLicence(fileNames).length);
  const homes = [found.home, found.plugin?.home].flatMap((home) => (home && !skills.includes(home) ? home : []));
  const above = [...lacking.map((skill) => path.dirname(skill.path)), ...homes.map((home) => home.path)];
  return [...new Set([...new Set(above)].flatMap(licenceFinder(from)))].map((file) => {
    const name = isInside(from.folder, file) ? relativePath(from.folder, file) : path.basename(file);
    const content = contentOf(readFileSync(file));
    return [part.extension ? `+${part.extension}/${name}` : name, content];
  });
}

/** The licences that cover a module, each by its path in the source. One from above the source's folder is at the top. */
export const readLicences = (group: Group, place: Place): Files =>
  new Map(partsOf(group.selected).flatMap((part) => licencesOfPart(part, group, place)));
