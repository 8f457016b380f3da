// Overrides match the source's text, so a plugin's names and paths are rewritten after them.

import { type Content, exactText, textContent } from '../../../files/content.js';
import { mapSkillFiles } from '../../../modules/collections/rename-skill.js';
import type { Files, Skill } from '../../../modules/module.js';
import type { PlannedPlugin } from '../../../modules/plugins/planned-plugin.js';
import { copiesOf } from '../../../project/lock/copies.js';
import type { Lock } from '../../../project/lock/lock.js';
import { rewriteNames } from '../../../targets/plugins/rewrite.js';
import { skillFilesFor } from '../../../targets/skill-files.js';

const eachFile = (skill: Skill, change: (content: Content, name: string) => Content): Skill =>
  mapSkillFiles(skill, (files): Files => new Map([...files].map(([name, content]) => [name, change(content, name)])));

/** A skill of a whole plugin, with the text of each file that may have to be rewritten. */
export const withTexts = (skill: Skill): Skill =>
  eachFile(skill, (content, name) => {
    const text = exactText(content);
    return text && (/\.mdc?$/i.test(name) || /PLUGIN_ROOT|\.\.\//.test(text)) ? { ...content, text } : content;
  });

/**
 * A plain skill whose `PLUGIN:NAME` leads to the installed sibling. One that is locked just as its source has it stays
 * so until it next changes, so that a lock of an earlier release still holds.
 */
export function withSiblingNames(skill: Skill, { names }: PlannedPlugin, lock: Lock | undefined): Skill {
  const folder = lock && copiesOf(lock, skill.name)[0]?.folder;
  const isAsLocked = ([name, { hash }]: [string, Content]) => lock?.files[`${folder}/${skill.name}/${name}`] === hash;
  if (folder && [...skillFilesFor(skill, folder)].every(isAsLocked)) return skill;
  return eachFile(skill, (content, name) => {
    const text = name.endsWith('.md') ? exactText(content) : undefined;
    const made = text && rewriteNames(text, names);
    return made && made !== text ? textContent(made, content.executable) : content;
  });
}
