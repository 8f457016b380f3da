import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type Content, contentOf } from '../../files/content.js';
import { statingLicence } from '../../files/licences.js';
import { isInside, relativePath } from '../../files/paths.js';
import type { Files, Skill } from '../../modules/module.js';
import type { Place } from '../../project/place.js';
import { licenceFinder } from '../../sources/find-licence.js';
import type { Assembly } from './assemble-modules.js';
import { type ModulePart, offerOf, partsOf, type SelectedModule } from './selection.js';

function licencesOfPart(part: ModulePart, skills: readonly Skill[], place: Place): [string, Content][] {
  const { from, found } = offerOf(part);
  // The one is covered by the project's own licence, and the other by that of bmad.
  if ((from.source.localPath && !place.global && isInside(place.root, from.folder)) || from.source.isBundled) return [];
  // A licence in a skill's own folder is installed with the skill.
  const covered = skills.filter(({ files }) => statingLicence([...files.keys()]).length);
  const isCovered = new Set(covered.map(({ origin }) => path.dirname(origin)));
  const homes = [found.home, found.plugin?.home].flatMap((home) => home?.path ?? []);
  const folders = [...skills.map(({ origin }) => path.dirname(origin)), ...homes];
  const lacking = folders.filter((folder) => !isCovered.has(folder) && isInside(from.folder, folder));
  const starts = lacking.map((folder) => (homes.includes(folder) ? folder : path.dirname(folder)));
  return [...new Set([...new Set(starts)].flatMap(licenceFinder(from)))].map((file) => {
    const name = isInside(from.folder, file) ? relativePath(from.folder, file) : path.basename(file);
    return [part.extension ? `+${part.extension}/${name}` : name, contentOf(readFileSync(file))];
  });
}

/**
 * The licences that cover each module that is not held, by their paths in its source. One from above the source's folder
 * is at the top.
 */
export function readLicences(
  selected: readonly SelectedModule[],
  { modules }: Assembly,
  place: Place,
): Map<string, Files> {
  const skillsOf = new Map(modules.map(({ definition, skills }) => [definition.code, skills]));
  const read = (module: SelectedModule): Files =>
    new Map(partsOf(module).flatMap((part) => licencesOfPart(part, skillsOf.get(module.code) ?? [], place)));
  return new Map(selected.filter(({ held }) => !held).map((module) => [module.code, read(module)]));
}
