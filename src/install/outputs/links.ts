import type { Wanted } from '../../change/wanted.js';
import type { Content } from '../../files/content.js';
import { isBelow } from '../../project/layout.js';
import type { SkillLink } from '../../project/skill-links.js';
import type { Output, OutputInput } from './output.js';

/**
 * Each linked skill. The lock has no hash of it, so a checkout can have a copy in its place: where links cannot be made,
 * and for personal text, which a later producer writes into that copy.
 */
export function linkedSkills({ start, gathered }: OutputInput): Output {
  const { links, canLink, personalFiles, modules } = gathered;
  if (!links.length) return {};
  const skills = new Map(modules.flatMap((module) => module.skills.map((skill) => [skill.name, skill])));
  const personal = [...personalFiles.keys()];
  const written = start.records.receipt?.files ?? {};

  /** A copy whose original cannot be read stays as it is. */
  function copyOf({ skill, name }: SkillLink): [string, Content][] {
    if (modules.some(({ homes }) => homes.get(skill)?.folder))
      return [...(skills.get(skill)?.files ?? [])].map(([file, content]) => [`${name}/${file}`, content]);
    const files = Object.entries(written).filter(([file]) => file.startsWith(`${name}/`));
    return files.map(([file, hash]) => [file, { hash, rawHash: hash, executable: false }]);
  }

  const other: Wanted = new Map();
  for (const link of links) {
    const isCopied = !canLink || personal.some((file) => isBelow(link.name, file));
    for (const [name, content] of isCopied ? copyOf(link) : [[link.name, link.content] as const])
      other.set(name, { kind: 'owned', content });
  }
  const isNews = !canLink && links.some(({ name }) => !written[`${name}/SKILL.md`]);
  const note = {
    code: 'links-copied',
    message: 'links cannot be made here, so the linked skills are copied',
    hint: 'Run `bmad install` after each edit of one, and do not commit the copies. On Windows, Developer Mode allows links.',
  };
  return { other, notes: isNews ? [note] : [] };
}
