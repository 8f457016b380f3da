// Other installers record no commit. So the version that a skill was installed from is looked for in its source.
import path from 'node:path';
import type { History } from '../../../../sources/source.js';
import type { ForeignSkill, SkillBytes } from './foreign-skill.js';
import { undoRewrite } from './skill-page.js';
import { hasFolderHash } from './skills-lock.js';

export interface Sought {
  skill: ForeignSkill;
  /** One of its copies in the project. */
  copy?: SkillBytes;
  /** The names that its folder may have in the source. */
  folderNames: string[];
}

/** The version that a skill was installed from. */
export interface Original {
  files: SkillBytes;
  /** False if it is only the version that is most like the copy. */
  isCertain: boolean;
  /** Set if only the project still has this version. */
  isGone?: boolean;
}

/** `npx skills` does not copy these, or bmad does not. */
const isLeftOut = (name: string): boolean =>
  /^\.claude-plugin\/|(^|\/)(metadata\.json$|__pycache__\/|__pypackages__\/)/.test(name);

export const asText = (bytes: Buffer | undefined): string => bytes?.toString().replaceAll('\r\n', '\n') ?? '';

function differingLines(one: string, other: string): number {
  if (one === other) return 0;
  const counts = new Map<string, number>();
  for (const line of one.split('\n')) counts.set(line, (counts.get(line) ?? 0) + 1);
  for (const line of other.split('\n')) counts.set(line, (counts.get(line) ?? 0) - 1);
  return [...counts.values()].reduce((sum, count) => sum + Math.abs(count), 0) || 1;
}

/** How many lines tell a copy from a version. */
function distance(copy: SkillBytes, version: SkillBytes): number {
  const names = [...new Set([...copy.keys(), ...version.keys()])].filter((name) => !isLeftOut(name));
  return names.reduce((sum, name) => {
    const [theirs, original] = [asText(copy.get(name)), asText(version.get(name))];
    const plain = name === 'SKILL.md' && theirs !== original ? undoRewrite(theirs, original) : undefined;
    return sum + differingLines(plain ?? theirs, original);
  }, 0);
}

/** Lower is better. Zero or less is certain: the installer's record names this version, or the copy equals it. */
export function misfit({ skill, copy }: Sought, files: SkillBytes, tree?: string): number {
  const isRecorded = (tree !== undefined && tree === skill.tree) || hasFolderHash(files, skill.folderHash);
  if (isRecorded) return -1;
  return copy ? distance(copy, files) : Infinity;
}

type CopyChanges = ReturnType<History['changesOf']>;

/** The best fitting version, and the index of the commit that brought it. Of two that fit alike, the newer. */
function findVersion(sought: Sought, folders: string[], changes: CopyChanges, history: History) {
  let best: { tree: string; score: number; files: SkillBytes; index: number } | undefined;
  const seen = new Set<string>();
  const treesAt = (index: number) => folders.flatMap((folder) => changes[index]?.trees.get(folder) ?? []);
  for (let index = 0; index < changes.length && best?.score !== -1; index++) {
    for (const tree of treesAt(index).filter((id) => !seen.has(id))) {
      seen.add(tree);
      const files = history.readTree(tree);
      const score = files.has('SKILL.md') ? misfit(sought, files, tree) : Infinity;
      if (score < (best?.score ?? Infinity)) best = { tree, score, files, index };
    }
  }
  if (!best) return undefined;
  const newest = best.index;
  while (treesAt(best.index + 1).includes(best.tree)) best.index++;
  return { original: { files: best.files, isCertain: best.score <= 0 }, oldest: best.index, newest };
}

/**
 * Finds each skill's original, and the commit to lock. That commit has every original, if any has. Otherwise it is the
 * oldest at which no skill goes back to an earlier version.
 */
export function searchHistory(
  all: readonly Sought[],
  history: History,
): { commit: string; originals: (Original | undefined)[] } {
  const known = history.skillFolders();
  const foldersOf = all.map(({ skill, folderNames }) =>
    known.filter((folder) => folder === skill.folder || !folder || folderNames.includes(path.posix.basename(folder))),
  );
  const changes = history.changesOf([...new Set(foldersOf.flat())]);
  const versions = all.map((sought, index) => findVersion(sought, foldersOf[index] as string[], changes, history));
  const bound = Math.min(...versions.map((version) => version?.oldest ?? 0));
  const index = Math.min(bound, Math.max(...versions.map((version) => version?.newest ?? 0)));
  return { commit: changes[index]?.commit as string, originals: versions.map((version) => version?.original) };
}
