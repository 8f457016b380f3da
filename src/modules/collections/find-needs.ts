// Only a skill's own folder is installed. These functions find what else its text leans on.
import path from 'node:path';
import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { readText } from '../../files/read-text.js';
import type { Skill } from '../module.js';
import type { SourceFolder } from '../source-folder.js';
import { isSkillFolder } from '../survey-source.js';

function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}

export interface Needs {
  /** Files and folders of the source that are in no skill, as the text spells them. */
  outside: string[];
  /** Other skills that it names by a path. Only a path to a skill beside it still leads there once both are installed. */
  skillsByPath: { folder: SourceFolder; isBeside: boolean }[];
  /** Whether it names `${CLAUDE_PLUGIN_ROOT}`, which only a plugin has. */
  usesPluginRoot: boolean;
  usesMcp: boolean;
  /** Words that it uses as the name of a skill, a command or a subagent. */
  names: Set<string>;
}

const UPWARD_PATH = /(?<![\w.])(?:\.\.\/)+[\w@.-]*[\w-](?:\/[\w@.-]*[\w-])*/g;
/** `plugin:name`, `/name`, `$name`, "the name skill", and a quoted name that has a hyphen and so is no common word. */
const NAME =
  /[a-z]:([a-z][\w-]+)|(?<![^\s`"'(*])[/$]([a-z][\w-]+)(?![\w/-]|\.\w)|[`"*]([a-z][\w-]+)[`"*]+ (?:skill|agent|subagent)|\b([a-z]\w*(?:-\w+)+)(?:[`"]|\*\*| skill| agent| subagent)/g;

/** Of a git source, little but the skills is fetched. So there a page or a script counts even if it is not on the disk. */
const PAGE_OR_SCRIPT = /(?<!\/SKILL)\.(md|py|sh)$/;

/** The folders on the way to `location`, from the source's root down, and whether the source has what it names. */
function follow(root: SourceFolder, location: string): { holders: SourceFolder[]; exists: boolean } {
  const holders = [root];
  const steps = location.split('/');
  for (const [index, step] of steps.entries()) {
    const at = holders.at(-1) as SourceFolder;
    const next = at.folder(step);
    if (!next) return { holders, exists: index === steps.length - 1 && at.has(step) };
    holders.push(next);
  }
  return { holders, exists: true };
}

export function findNeeds({ files }: Skill, own: SourceFolder, isFetchedInPart: boolean): Needs {
  const needs: Needs = { outside: [], skillsByPath: [], usesPluginRoot: false, usesMcp: false, names: new Set() };
  for (const [name, { from }] of files) {
    const text = name.endsWith('.md') && from ? orNothing(() => readText(from, ignoreWarnings)) : undefined;
    if (!text) continue;
    if (name === 'SKILL.md') {
      needs.usesPluginRoot = /\$\{?CLAUDE_PLUGIN_ROOT/.test(text);
      needs.usesMcp = /\bMCP\b|\bmcp__/.test(text);
      for (const match of text.matchAll(NAME)) needs.names.add(match.slice(1).find(Boolean) as string);
    }
    for (const [relative] of text.includes('../') ? text.matchAll(UPWARD_PATH) : []) {
      const location = path.posix.join(own.location, path.posix.dirname(name), relative);
      const { holders, exists } = follow(own.root, location);
      if (
        location.startsWith('..') ||
        holders.includes(own) ||
        !(exists || (isFetchedInPart && PAGE_OR_SCRIPT.test(relative)))
      )
        continue;
      const folder = holders.find((holder) => holder.parent && isSkillFolder(holder));
      if (folder) needs.skillsByPath.push({ folder, isBeside: folder.parent === own.parent });
      else needs.outside.push(relative);
    }
  }
  return needs;
}
