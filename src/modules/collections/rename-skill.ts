import { readFileSync } from 'node:fs';
import { type Content, textContent } from '../../files/content.js';
import { ignoreWarnings } from '../../files/errors.js';
import { editFrontMatter } from '../../files/formats/edit-front-matter.js';
import { decodeText } from '../../files/read-text.js';
import type { Files, Skill } from '../module.js';

/** UTF-8 stays as it was saved, with its byte-order mark and line ends. Any other encoding becomes UTF-8. */
function savedText({ text, from = '' }: Content): string {
  if (text !== undefined) return text;
  const bytes = readFileSync(from);
  const saved = bytes.toString();
  return !bytes.includes(0) && Buffer.from(saved).equals(bytes) ? saved : decodeText(bytes, from, ignoreWarnings);
}

/** The skill with each of its file lists changed: the usual one, and each tool's own. */
export function mapSkillFiles(skill: Skill, change: (files: Files) => Files): Skill {
  const { buildFor } = skill;
  const changedBuild = (toolFolder: string) => {
    const files = buildFor?.(toolFolder);
    return files && change(files);
  };
  return { ...skill, files: change(skill.files), buildFor: buildFor && changedBuild };
}

/** The same skill under another name, which its front matter gives too. */
export function renameSkill(skill: Skill, name: string): Skill {
  const rename = (files: Files): Files => {
    const content = files.get('SKILL.md') as Content;
    const text = editFrontMatter(savedText(content), { name }, content.from ?? skill.origin);
    return new Map(files).set('SKILL.md', textContent(text, content.executable));
  };
  return { ...mapSkillFiles(skill, rename), name };
}
