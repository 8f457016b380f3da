import type { Files, Skill } from '../../../modules/module.js';
import { type Copy, copiesIn, copyAt, fileIn, pathIn } from '../../../project/lock/copies.js';
import type { Place } from '../../../project/place.js';
import type { Tool } from '../../../targets/tools.js';
import type { PlannedModule } from '../assemble-modules.js';
import { layoutOf } from './layout-of.js';
import { withTexts } from './read-texts.js';

/** The copies that a skill or a page gets, whether it is plain or in a whole plugin. */
export interface InstalledCopies {
  copies: Copy[];
  /** By their names in the project, what a copy would hold if these were the skill's files. */
  filesIn(copy: Copy, files: Files): Files;
}

export interface Destination {
  place: Place;
  tools: readonly Tool[];
  skillFolders: readonly string[];
}

/** Returns a function that gives the copies of each of a module's skills. */
export function installedCopies(
  module: PlannedModule,
  { place, tools, skillFolders }: Destination,
): (skill: Skill) => InstalledCopies {
  const layout = layoutOf(module, [], tools, place);
  return (skill) => {
    const kind = module.plugin?.whole?.members.get(skill.name)?.kind;
    if (!layout || !kind) {
      const filesIn = (copy: Copy, files: Files) =>
        new Map([...files].map(([path, content]) => [fileIn(copy, path), content]));
      return { copies: copiesIn(skillFolders, { placements: module.placements }, skill.name), filesIn };
    }
    const lay = (files: Files) => layout.layPart(withTexts({ ...skill, files, buildFor: undefined }));
    return {
      copies: (lay(skill.files).record.copies ?? []).map((name) => copyAt(name, kind)),
      filesIn: (copy, files) => new Map([...lay(files).files].filter(([name]) => pathIn(copy, name) !== undefined)),
    };
  };
}
