import { type Content, hasBytes } from '../../files/content.js';
import { diffLines, splitLines } from '../../files/text/merge-lines.js';
import type { Files } from '../../modules/module.js';
import type { LockedModule } from '../../project/lock/lock.js';
import type { SkillReview } from './review.js';

export type Header = Record<string, unknown>;

/** What is known of a skill as the old lock had it. */
export interface FormerReaders {
  /** Nothing for what is not text. */
  textOf(content: Content): string | undefined;
  headerIn(page: Content | undefined): Header | undefined;
  /** One of its installed files, with the team's rules and without hand edits. Nothing if that cannot be had. */
  formerFile(skill: string, file: string): Promise<Content | undefined>;
  /** Its files in the source. Nothing if the source keeps no history. */
  formerSource(skill: string): Promise<Files | undefined>;
}

/** One copy of a skill, before and after a run. */
export interface SkillStep {
  skill: string;
  old?: LockedModule;
  now?: LockedModule;
  oldHashes: ReadonlyMap<string, string>;
  /** As the new lock has them. */
  files: Files;
  /** Before any override. */
  sourceFiles: Files;
}

const hashesOf = (files: Files) => new Map([...files].map(([name, { hash }]) => [name, hash]));
const differing = (a: ReadonlyMap<string, string>, b: ReadonlyMap<string, string>): string[] =>
  [...new Set([...a.keys(), ...b.keys()])].filter((name) => a.get(name) !== b.get(name));

async function countLines({ skill, oldHashes, files }: SkillStep, changed: string[], read: FormerReaders) {
  const lines = { added: 0, removed: 0 };
  const linesOf = (content?: Content) => splitLines((content && read.textOf(content)) ?? '');
  for (const file of changed) {
    const former = oldHashes.has(file) ? await read.formerFile(skill, file) : undefined;
    const content = files.get(file);
    if ((oldHashes.has(file) && !former) || (content && !hasBytes(content))) return null;
    for (const hunk of diffLines(linesOf(former), linesOf(content))) {
      lines.added += hunk.lines.length;
      lines.removed += hunk.to - hunk.from;
    }
  }
  return lines;
}

async function causes({ skill, old, now, oldHashes, sourceFiles }: SkillStep, read: FormerReaders) {
  const [was, is] = [old, now].map((module) => module?.overrides?.[skill]?.digest);
  if (was === is || !oldHashes.size || !sourceFiles.size) return { bySource: true, byOverride: false };
  // The lock has the hashes of the source itself, unless an override or a plugin's layout changed the files.
  const isAsSource = !was && !old?.whole;
  const formerSource = isAsSource ? undefined : await read.formerSource(skill);
  const before = isAsSource ? oldHashes : formerSource && hashesOf(formerSource);
  return { bySource: before ? differing(before, hashesOf(sourceFiles)).length > 0 : null, byOverride: true };
}

export async function reviewSkill(step: SkillStep, read: FormerReaders): Promise<SkillReview> {
  const { skill, oldHashes, files } = step;
  const changed = differing(oldHashes, hashesOf(files));
  const descriptionIn = (page?: Content) => {
    const { description } = read.headerIn(page) ?? {};
    return typeof description === 'string' ? description.trim() : undefined;
  };
  const hasNewPage = changed.includes('SKILL.md') && oldHashes.size > 0 && files.size > 0;
  const pages = hasNewPage ? [await read.formerFile(skill, 'SKILL.md'), files.get('SKILL.md')] : [];
  const [from, to] = pages.map(descriptionIn);
  return {
    skill,
    files: changed.length,
    lines: await countLines(step, changed, read),
    description: from !== undefined && to !== undefined && from !== to ? { from, to } : null,
    ...(await causes(step, read)),
  };
}
