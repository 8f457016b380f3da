import path from 'node:path';
import type { Warn } from '../files/errors.js';
import { isFile } from '../files/probe.js';
import { BMAD, DEFAULT_OUTPUT } from '../project/layout.js';
import type { SourceFolder } from './source-folder.js';

const NOT_CONTENT = /^(samples?|examples?|tests?|__tests__|(__)?fixtures?(__)?|test-?(data|fixtures))$/i;

/** A project that is its own source holds installed copies here. */
const INSTALLED = [BMAD, DEFAULT_OUTPUT];

/** Beside a `skills/` folder, these hold skills that are not published. */
const UNPUBLISHED = /^_?(drafts?|wip|in-progress|deprecated|archived?)$/i;

/** A link to a skill outside the source counts, so that it is reported and not passed over. */
export function isSkillFolder(folder: SourceFolder): boolean {
  return folder.has('SKILL.md') || (folder.refusal !== undefined && isFile(path.join(folder.path, 'SKILL.md')));
}

export function isSideFolder(folder: SourceFolder): boolean {
  return NOT_CONTENT.test(folder.name) && !isSkillFolder(folder);
}

export function isHiddenFolder(folder: SourceFolder): boolean {
  return folder.name.startsWith('.') || INSTALLED.includes(folder.name);
}

/** `folder` and the folders below it that may hold content. A skill's own subfolders are not searched. */
export function contentFolders(
  folder: SourceFolder,
  stopsAt: (folder: SourceFolder) => boolean = () => false,
): SourceFolder[] {
  if (isSkillFolder(folder)) return [folder];
  const below = folder.folders.filter((child) => !isHiddenFolder(child) && !stopsAt(child) && !isSideFolder(child));
  return [folder, ...below.flatMap((child) => contentFolders(child, stopsAt))];
}

export function skillFolders(folder: SourceFolder, stopsAt?: (folder: SourceFolder) => boolean): SourceFolder[] {
  return contentFolders(folder, stopsAt).filter(isSkillFolder);
}

/** Every skill in a source, wherever it lies: in a hidden folder, among samples, or inside another skill. */
export function everySkillFolder(folder: SourceFolder): SourceFolder[] {
  const below = folder.folders.filter(({ name }) => !INSTALLED.includes(name)).flatMap(everySkillFolder);
  return isSkillFolder(folder) ? [folder, ...below] : below;
}

/** Some repositories keep their only skills in tools' folders, or in `skills/.curated`. */
function hiddenSkillFolders(root: SourceFolder): SourceFolder[] {
  const hiddenIn = (folder: SourceFolder | undefined) => folder?.folders.filter(({ name }) => name[0] === '.') ?? [];
  // The same name in several tools' folders is one skill. `.agents` is the folder that most tools read.
  const toolFolders = hiddenIn(root).toSorted((a, b) => Number(b.name === '.agents') - Number(a.name === '.agents'));
  const forTools = toolFolders.flatMap((folder) => skillFolders(folder));
  const firsts = new Map(forTools.toReversed().map((folder) => [folder.name, folder]));
  return [
    ...forTools.filter((folder) => firsts.get(folder.name) === folder),
    ...hiddenIn(root.folder('skills')).flatMap((folder) => skillFolders(folder)),
  ];
}

/** The skills that a source offers when it has no list of them. `visible` are those outside hidden folders. */
export function publishedSkills(root: SourceFolder, visible: SourceFolder[]): SourceFolder[] {
  if (!visible.length) return hiddenSkillFolders(root);
  const topOf = ({ location }: SourceFolder) => (location.includes('/') ? (location.split('/')[0] as string) : '');
  const hasUsualFolder = visible.some((skill) => topOf(skill) === 'skills');
  return hasUsualFolder ? visible.filter((skill) => !UNPUBLISHED.test(topOf(skill))) : visible;
}

/** On Linux `skill.md` is another file than `SKILL.md`, and no client would load it. */
export function warnOfMisnamedSkills(folders: SourceFolder[], warn: Warn): void {
  for (const folder of folders) {
    const name = isSkillFolder(folder) ? undefined : folder.fileNames.find((file) => /^skill\.md(\.txt)?$/i.test(file));
    if (!name) continue;
    const message = 'this folder is not installed as a skill, because the file is not called SKILL.md';
    warn({ code: 'misnamed-skill-file', file: path.join(folder.path, name), message, hint: 'Rename it to SKILL.md.' });
  }
}
