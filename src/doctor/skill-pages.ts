import { readFileSync } from 'node:fs';
import path from 'node:path';
import { isInside } from '../files/paths.js';
import { isFile, listFilesBelow } from '../files/probe.js';
import { listInstalledSkills } from '../project/installed-skills.js';

/** What an installed skill tells the agent. */
export interface SkillPages {
  name: string;
  /** The text of each of its Markdown files. */
  texts: string[];
}

function readPages(folder: string): string[] {
  const files = listFilesBelow(folder).map((file) => path.join(folder, file));
  // Latin-1 reads any bytes, and without NULs it reads UTF-16 too.
  return files
    .filter((file) => file.endsWith('.md') && isFile(file))
    .map((file) => readFileSync(file, 'latin1').replaceAll('\0', ''));
}

/** The skills that are in the project, or that bmad installed for it in the home folder. */
export function readSkillPages(root: string): SkillPages[] {
  return [...listInstalledSkills(root).values()]
    .filter(({ folder, module }) => module || isInside(root, folder))
    .map(({ name, folder }) => ({ name, texts: readPages(folder) }));
}
