import type { Warn } from '../files/errors.js';
import { BMAD, DEFAULT_OUTPUT } from '../project/layout.js';
import { skillFile } from './read-skill.js';
import type { SourceFolder } from './source-folder.js';

const NOT_CONTENT = /^(samples?|examples?|tests?|__tests__|(__)?fixtures?(__)?|test-?(data|fixtures))$/i;

/** A project that is its own source holds installed copies here. */
const INSTALLED = [BMAD, DEFAULT_OUTPUT];

export function isSideFolder(folder: SourceFolder): boolean {
  return NOT_CONTENT.test(folder.name) && !skillFile(folder);
}

export function isHiddenFolder(folder: SourceFolder): boolean {
  return folder.name.startsWith('.') || INSTALLED.includes(folder.name);
}

/** `folder` and the folders below it that may hold content. A skill's own subfolders are not searched. */
export function contentFolders(
  folder: SourceFolder,
  stopsAt: (folder: SourceFolder) => boolean = () => false,
): SourceFolder[] {
  if (skillFile(folder)) return [folder];
  const below = folder.folders.filter((child) => !isHiddenFolder(child) && !stopsAt(child) && !isSideFolder(child));
  return [folder, ...below.flatMap((child) => contentFolders(child, stopsAt))];
}

export function skillFolders(folder: SourceFolder, stopsAt?: (folder: SourceFolder) => boolean): SourceFolder[] {
  return contentFolders(folder, stopsAt).filter(skillFile);
}

/** Some repositories keep their only skills in a tool's folder, or in `skills/.curated`. */
export function hiddenSkillFolders(root: SourceFolder): SourceFolder[] {
  const hidden = [root, root.folder('skills')].flatMap((folder) => folder?.folders ?? []);
  const found = hidden.filter(({ name }) => name.startsWith('.')).flatMap((folder) => skillFolders(folder));
  return found.filter((folder, index) => found.findIndex(({ name }) => name === folder.name) === index);
}

/** On Linux `skill.md` is another file than `SKILL.md`, and no client would load it. */
export function warnOfMisnamedSkills(folders: SourceFolder[], warn: Warn): void {
  for (const folder of folders) {
    const name = skillFile(folder) ? undefined : folder.fileNames.find((file) => /^skill\.md(\.txt)?$/i.test(file));
    if (!name) continue;
    const message = 'this folder is not installed as a skill, because the file is not called SKILL.md';
    warn({ code: 'misnamed-skill-file', file: folder.file(name), message, hint: 'Rename it to SKILL.md.' });
  }
}
