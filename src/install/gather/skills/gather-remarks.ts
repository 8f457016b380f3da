import type { Diagnostic } from '../../../files/errors.js';
import { isInside } from '../../../files/paths.js';
import { loadOffer } from '../../../modules/load-module.js';
import type { SourceFolder } from '../../../modules/source-folder.js';
import { aboutSource } from '../../../sources/about-source.js';
import { type ModulePart, offerOf, partsOf } from '../selection.js';
import type { Group, Remark } from './candidate.js';

/** Which of the warnings about a source are for someone who installs this part of it. */
function concerns(part: ModulePart, { file }: Diagnostic): boolean {
  const { from, found } = offerOf(part);
  const holds = (folder: SourceFolder | undefined) => !!folder && !!file && isInside(folder.path, file);
  if (holds(found.home)) return true;
  if (part.only || from.modules.some(({ home }) => holds(home))) return false;
  const takesAll = from.modules.length === 1 || (part.picks !== undefined && !part.picks.modules?.length);
  return takesAll || (found.plugin?.home !== from.root && holds(found.plugin?.home));
}

/** What is odd in a module and in the skills that it installs. */
export function remarksOf({ selected, candidates }: Group): Remark[] {
  const onModule = partsOf(selected).flatMap((part) => {
    const { from, found } = offerOf(part);
    const onSource = from.warnings.filter((warning) => concerns(part, warning));
    return [...onSource, ...loadOffer(found).warnings].map((warning) => ({ diagnostic: aboutSource(from, warning) }));
  });
  const onSkills = candidates.flatMap(({ name, offered, part, isKept }) => {
    const { from } = offerOf(part);
    // The installed folder has the skill's name, so its name in the source matters only to its author.
    const matters = ({ code }: Diagnostic) => code !== 'skill-name-folder' || from.source.localPath === from.folder;
    const warnings = isKept ? [] : offered.warnings.filter(matters);
    return warnings.map((warning) => ({ skill: name, diagnostic: aboutSource(from, warning) }));
  });
  return [...onModule, ...onSkills];
}
