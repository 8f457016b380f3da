import { ignoreWarnings, type Warn } from '../files/errors.js';
import { readText } from '../files/read-text.js';
import { skillFile } from './read-skill.js';
import type { SourceFolder } from './source-folder.js';

/** Only a skill's own folder is installed, so one that leans on a plain folder beside it would fail when it is used. */
export function warnOfSharedFolders(skills: SourceFolder[], warn: Warn): void {
  for (const parent of new Set(skills.map((skill) => skill.parent))) {
    const plain = parent?.folders.filter((folder) => !skillFile(folder) && !folder.name.startsWith('.')) ?? [];
    const siblings = plain.length ? skills.filter((skill) => skill.parent === parent) : [];
    const texts = siblings.map((skill) => readText(skillFile(skill) as string, ignoreWarnings));
    for (const { name } of plain) {
      const users = siblings.filter((_, index) => texts[index]?.includes(`../${name}/`));
      if (!users.length) continue;
      warn({
        code: 'shared-folder',
        message: `../${name}/ is not a skill and is not installed, yet ${users.map((user) => user.name).join(', ')} may need it`,
        hint: `Copy that folder beside the installed skills, or ask the author to put its files into each skill.`,
      });
    }
  }
}
