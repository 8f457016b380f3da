import path from 'node:path';
import { type Content, contentOf, exactText } from '../files/content.js';
import { BmadError } from '../files/errors.js';
import { parseFrontMatter } from '../files/formats/parse-front-matter.js';
import { parseJson } from '../files/formats/read-json.js';
import { parseToml } from '../files/formats/read-toml.js';
import { parseYamlMap } from '../files/formats/read-yaml.js';
import { MAX_PARSED_BYTES } from '../files/limits.js';
import { statIfPresent } from '../files/probe.js';
import { mergeLines } from '../files/text/merge-lines.js';
import { describePosition, outlineOf, type Position, positionAt, positionKey } from '../files/text/outline.js';
import type { Snapshot } from '../project/snapshot.js';
import type { Change, Plan } from './make-plan.js';

/** The text that has this hash, if it can still be had. */
export type FindBase = (change: Change & { base: string }) => Promise<string | undefined>;

/** How many faults the file's format finds in the text. */
function faultsIn(name: string, saved: string): number {
  const text = saved.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
  const markers = Number(/^(<{7}|>{7})( |$)/m.test(text));
  try {
    if (/\.md$/i.test(name))
      return markers + (parseFrontMatter(text, name)?.slips.length ?? (/\/SKILL\.md$/.test(name) ? Infinity : 0));
    if (/\.json$/i.test(name)) parseJson(text, name, '');
    if (/\.toml$/i.test(name)) parseToml(text, name);
    if (/\.ya?ml$/i.test(name)) parseYamlMap(text, name);
    return markers;
  } catch (error) {
    if (error instanceof BmadError) return Infinity;
    throw error;
  }
}

const lineRange = ([first, last]: [number, number]): string => (first === last ? `${first}` : `${first}-${last}`);

/** Tells where each line of Markdown stands. A blank line stands nowhere. */
function positionsIn(saved: string): (index: number) => Position | undefined {
  const text = saved.replaceAll('\r\n', '\n');
  const [outline, lines] = [outlineOf(text), [...text.matchAll(/[^\n]*\n?/g)]];
  return (index) => (lines[index]?.[0].trim() ? positionAt(outline, lines[index].index) : undefined);
}

/** "You may delete anything" means one thing under "Sandbox" and another under "Production". */
function displacedLine(ours: string, merged: string, carried: [number, number][]) {
  const [inOurs, inMerged] = [positionsIn(ours), positionsIn(merged)];
  for (const [index, mergedIndex] of carried) {
    const [was, now, line] = [inOurs(index), inMerged(mergedIndex), index + 1];
    if (!was || !now || positionKey(was) === positionKey(now)) continue;
    const cause = `your line ${line} stands ${describePosition(was)}, and the new version would put it ${describePosition(now)}`;
    return { cause, line };
  }
  return undefined;
}

/** The merge of a hand edit with the new version of its file, or why there is none. */
export function mergeEdit(
  name: string,
  base: string | undefined,
  ours: string | undefined,
  theirs: string | undefined,
): { text: string } | { cause: string; line?: number } {
  if (ours === undefined || theirs === undefined) return { cause: 'it is not UTF-8 text' };
  if (base === undefined) return { cause: 'the version that you edited is not known' };
  const merged = mergeLines(base, ours, theirs);
  const { text, overlaps } = merged;
  if (overlaps) {
    const isOne = overlaps.length === 1 && overlaps[0]?.[0] === overlaps[0]?.[1];
    return {
      cause: `the new version changes ${isOne ? 'line' : 'lines'} ${overlaps.map(lineRange).join(', ')} too`,
      line: overlaps[0]?.[0],
    };
  }
  if (faultsIn(name, text) > faultsIn(name, theirs)) return { cause: 'the merged file would not parse' };
  return (/\.md$/i.test(name) && displacedLine(ours, text, merged.carried)) || { text };
}

/** A hand edit that a change takes away, and the change that writes the new version, which is mostly the same one. */
export interface EditToCarry {
  edited: Change;
  base: string;
  successor: Change;
  content: Content;
}

async function carry({ edited, base, successor, content }: EditToCarry, bytes: Buffer | undefined, findBase: FindBase) {
  // A file that has only moved needs no merge, and so may be binary.
  if (bytes && content.hash === base) return { bytes };
  const [ours, theirs] = [bytes && contentOf(bytes).text, exactText(content)];
  const isText = ours !== undefined && theirs !== undefined;
  const merged = mergeEdit(successor.name, isText ? await findBase({ ...edited, base }) : undefined, ours, theirs);
  return 'cause' in merged ? merged : { bytes: Buffer.from(merged.text) };
}

/** Carries each hand edit into the new version of its file, where the two do not overlap. Its backup stays in the plan. */
export async function mergeEdits(
  snapshot: Snapshot,
  plan: Plan,
  edits: readonly EditToCarry[],
  findBase: FindBase,
): Promise<Plan> {
  const changes = new Map(plan.changes.map((change) => [change, change]));
  const amend = (change: Change, more: Partial<Change>) =>
    changes.set(change, { ...change, ...changes.get(change), ...more });
  const kept = [...plan.kept];
  for (const edit of edits) {
    const { edited, successor, content } = edit;
    const file = path.resolve(snapshot.place.root, edited.path);
    const bytes = (statIfPresent(file)?.size ?? 0) > MAX_PARSED_BYTES ? undefined : snapshot.bytes(file);
    const merged = await carry(edit, bytes, findBase);
    if ('cause' in merged) {
      amend(edited, { unmerged: merged });
      continue;
    }
    const result = contentOf(merged.bytes, content.executable || snapshot.look(file)?.executable);
    if (edited === successor && result.hash === edited.before) {
      kept.push({ name: edited.name, path: edited.path, content });
      changes.delete(edited);
    } else {
      amend(successor, { content: result, mergedInto: content });
    }
  }
  return { ...plan, changes: [...changes.values()], kept };
}
