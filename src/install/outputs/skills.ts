import { textContent } from '../../files/content.js';
import { foldersOf, placementOf, reaches } from '../../project/lock/placement.js';
import { pointerFile } from '../../targets/pointer-files.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import type { Output, OutputInput } from './output.js';
import { filesBelow } from './output.js';

/** A whole plugin's skills are laid out with its other parts. */
const plainModules = ({ modules }: OutputInput['gathered']) => modules.filter(({ origin }) => !origin.whole);

/** A copy of each skill in the folder of each tool that gets it. */
export function skillCopies({ intent, gathered }: OutputInput): Output {
  const owned = intent.skillFolders.flatMap((folder) =>
    plainModules(gathered).flatMap((module) =>
      module.skills
        .filter(
          ({ name }) =>
            foldersOf(intent.skillFolders, module, name).includes(folder) && !placementOf(module, name)?.link,
        )
        .flatMap((skill) =>
          filesBelow(`${folder}/${skill.name}`, module.definition.code, skillFilesFor(skill, folder)),
        ),
    ),
  );
  return { owned };
}

/** The files through which some tools list a project's skill. */
export function skillPointers({ start, intent, gathered }: OutputInput): Output {
  const owned = (start.snapshot.place.global ? [] : intent.tools).flatMap((tool) =>
    plainModules(gathered).flatMap(({ definition, skills, placements }) =>
      skills.flatMap((skill) => {
        const pointer = reaches(tool.id, { placements }, skill.name) && pointerFile(tool, skill);
        return pointer ? { name: pointer.path, module: definition.code, content: textContent(pointer.text) } : [];
      }),
    ),
  );
  return { owned };
}
