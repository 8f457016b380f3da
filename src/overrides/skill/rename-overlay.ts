import { type Content, contentOf } from '../../files/content.js';
import { editFrontMatter } from '../../files/formats/edit-front-matter.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { SKILL_FILE } from './skill-table.js';

/** An overlay of SKILL.md holds the skill's name, and so changes when the skill is renamed. Any other stays as it is. */
export function renamedOverlay(path: string, content: Content, to: string): Content {
  if (path !== SKILL_FILE || content.text === undefined || headerOf(content.text)?.name === undefined) return content;
  return contentOf(Buffer.from(editFrontMatter(content.text, { name: to }, path)), content.executable);
}
