// Decides, file by file, what in a copy of a skill is as its installer left it and what is a hand edit.
import path from 'node:path';
import { mergeEdit } from '../../../../change/merge-edits.js';
import { hashBytes } from '../../../../files/content.js';
import { isBelow } from '../../../../project/layout.js';
import { UNKNOWN_HASH } from '../../../../project/lock/lock.js';
import { asText } from './find-original.js';
import type { SkillBytes } from './foreign-skill.js';
import { dropMarks, undoRewrite } from './skill-page.js';

export interface CopyVersions {
  copy: SkillBytes;
  /** What the other installer started from. */
  original: SkillBytes;
  /** What bmad is about to install. */
  coming: SkillBytes;
}

export interface JudgedCopy {
  /** The hash to have on record for each file. The planner replaces a file that has it, and keeps one that has not. */
  recorded: Map<string, string>;
  /** New texts for edited files, which hold the edits still. */
  rewritten: Map<string, string>;
  edited: string[];
  /** Edited files that stay as they are, although the source has changed the same lines. */
  behind: string[];
  /** Unedited files that give way, and of which no other copy is known. They are saved first. */
  saved: string[];
}

const hashOf = (bytes: Buffer): string => hashBytes(bytes).hash;
const isText = (bytes: Buffer): boolean => !bytes.includes(0) && Buffer.from(bytes.toString()).equals(bytes);
const isLitter = (name: string): boolean => /(^|\/)(\.DS_Store$|__pycache__\/|node_modules\/|\.git\/)/.test(name);

/** `gh skill` writes a link of the source as a file that holds the link's target. */
function isLinkAsText(name: string, bytes: Buffer, { copy, coming }: CopyVersions): boolean {
  const target = bytes.length < 1000 ? bytes.toString() : '';
  if (!/^[^\s/]+(\/[^\n/]*)*$/.test(target)) return false;
  const leadsTo = path.posix.join(path.posix.dirname(name), target);
  return target.startsWith('../') || [...copy.keys(), ...coming.keys()].some((other) => isBelow(leadsTo, other));
}

export interface CopyHabits {
  /** Whether the installer writes a SKILL.md anew, and whether it leaves keys out of it. */
  rewrites?: boolean;
  dropsKeys?: boolean;
  /** Whether the source has lost the version that was installed. */
  isGone?: boolean;
}

export function judgeCopy(versions: CopyVersions, { rewrites, dropsKeys, isGone }: CopyHabits = {}): JudgedCopy {
  const { copy, original, coming } = versions;
  const judged: JudgedCopy = { recorded: new Map(), rewritten: new Map(), edited: [], behind: [], saved: [] };
  for (const [name, bytes] of copy) {
    const [before, after] = [original.get(name), coming.get(name)];
    const isRewritten = name === 'SKILL.md' && rewrites && isText(bytes);
    const undone = isRewritten
      ? (undoRewrite(asText(bytes), asText(before), { dropsKeys }) ?? dropMarks(asText(bytes)))
      : undefined;
    const isUntouched = [before, after].some((version) => version && hashOf(version) === hashOf(bytes));
    if (isUntouched || undone === asText(before)) {
      const isLastCopy = isGone && (!after || hashOf(after) !== hashOf(bytes));
      judged.recorded.set(name, isLastCopy ? UNKNOWN_HASH : hashOf(bytes));
      if (isLastCopy) judged.saved.push(name);
      continue;
    }
    if (name.startsWith('.claude-plugin/') || (rewrites && isLinkAsText(name, bytes, versions))) {
      judged.recorded.set(name, UNKNOWN_HASH);
      continue;
    }
    if (!isLitter(name)) judged.edited.push(name);
    // A file that is not on record is the user's own, and stays.
    if (!after) continue;
    judged.recorded.set(name, hashOf(after));
    const sourceMoved = !before || hashOf(before) !== hashOf(after);
    const canMerge = sourceMoved && before && [bytes, before, after].every(isText);
    const outcome = canMerge
      ? mergeEdit(`/${name}`, asText(before), undone ?? asText(bytes), asText(after))
      : undefined;
    const merged = outcome && 'text' in outcome ? outcome.text : undefined;
    if (sourceMoved && merged === undefined) judged.behind.push(name);
    const text = merged ?? undone;
    if (text !== undefined) judged.rewritten.set(name, text);
  }
  return judged;
}
