import type { Skill } from '../module.js';
import type { SourceFolder } from '../source-folder.js';
import { isSkillFolder } from '../survey-source.js';
import { areCopies, filesOf, type OfferedSkill, offerSkill } from './offered-skill.js';

/**
 * Some sources build a skill once for each tool, into `.claude/skills/`, `.agents/skills/` and so on. Many more merely
 * have their own skill installed there, often in an old version. So only copies that differ from each other count.
 */
export function findBuilds(
  { folder, name }: OfferedSkill,
  isContent: (folder: SourceFolder) => boolean,
): Skill['buildFor'] {
  const builds = new Map<string, OfferedSkill>();
  for (const hidden of folder?.root.dotFolders ?? []) {
    const copy = hidden.folder(`skills/${folder?.name}`);
    const offered = copy && isSkillFolder(copy) && isContent(copy) ? offerSkill(copy) : undefined;
    if (offered?.skill && offered.name === name) builds.set(`${hidden.name}/skills`, offered);
  }
  const [first, ...others] = builds.values();
  if (!first || others.every((other) => areCopies(first, other))) return undefined;
  return (toolFolder) => {
    const build = builds.get(toolFolder);
    return build && filesOf(build);
  };
}
