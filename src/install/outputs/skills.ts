import { textContent } from '../../files/content.js';
import { pointerFile } from '../../targets/pointer-files.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import type { Output, OutputInput } from './output.js';
import { filesBelow } from './output.js';

/** A whole plugin's skills are laid out with its other parts. */
const plainModules = ({ modules }: OutputInput['gathered']) => modules.filter(({ origin }) => !origin.whole);

/** A copy of each skill in each tool's folder. */
export function skillCopies({ intent, gathered }: OutputInput): Output {
  const owned = intent.skillFolders.flatMap((folder) =>
    plainModules(gathered).flatMap(({ definition, skills }) =>
      skills.flatMap((skill) => filesBelow(`${folder}/${skill.name}`, definition.code, skillFilesFor(skill, folder))),
    ),
  );
  return { owned };
}

/** The files through which some tools list a project's skill. */
export function skillPointers({ start, intent, gathered }: OutputInput): Output {
  const owned = (start.snapshot.place.global ? [] : intent.tools).flatMap((tool) =>
    plainModules(gathered).flatMap(({ definition, skills }) =>
      skills.flatMap((skill) => {
        const pointer = pointerFile(tool, skill);
        return pointer ? { name: pointer.path, module: definition.code, content: textContent(pointer.text) } : [];
      }),
    ),
  );
  return { owned };
}
