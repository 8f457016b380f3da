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

/** The merge of a hand edit with the new version of its file, or why there is none. */
export function mergeEdit(
  name: string,
  base: string | undefined,
  ours: string | undefined,
  theirs: string | undefined,
): { text: string } | { cause: string; line?: number } {
  if (ours === undefined || theirs === undefined) return { cause: 'it is not UTF-8 text' };
  if (base === undefined) return { cause: 'the version that you edited is not known' };
  const { text, overlaps } = mergeLines(base, ours, theirs);
  if (overlaps) {
    const isOne = overlaps.length === 1 && overlaps[0]?.[0] === overlaps[0]?.[1];
    return {
      cause: `the new version changes ${isOne ? 'line' : 'lines'} ${overlaps.map(lineRange).join(', ')} too`,
      line: overlaps[0]?.[0],
    };
  }
  return faultsIn(name, text) > faultsIn(name, theirs) ? { cause: 'the merged file would not parse' } : { text };
}

async function mergeInto(
  content: Content,
  name: string,
  edited: Change,
  bytes: Buffer | undefined,
  findBase: FindBase,
) {
  const [ours, theirs] = [bytes && contentOf(bytes).text, exactText(content)];
  const isText = ours !== undefined && theirs !== undefined;
  const base = isText ? await findBase({ ...edited, base: edited.base as string }) : undefined;
  const merged = mergeEdit(name, base, ours, theirs);
  return 'cause' in merged ? merged : { bytes: Buffer.from(merged.text) };
}

/**
 * Carries each hand edit into the new version of its file, where the two do not overlap. Its backup stays in the plan.
 * `successors` has the change that writes the new version, for each change that has an edit to carry.
 */
export async function mergeEdits(
  snapshot: Snapshot,
  plan: Plan,
  successors: ReadonlyMap<Change, Change>,
  findBase: FindBase,
): Promise<Plan> {
  const outcomes = new Map<Change, Change[]>();
  const kept = [...plan.kept];
  for (const [edited, successor] of successors) {
    const { name } = successor;
    const content = successor.content as Content;
    const file = path.resolve(snapshot.place.root, edited.path);
    const bytes = (statIfPresent(file)?.size ?? 0) > MAX_PARSED_BYTES ? undefined : snapshot.bytes(file);
    // A file that has only moved needs no merge, and so may be binary.
    const hasOnlyMoved = bytes !== undefined && content.hash === edited.base;
    const merged = hasOnlyMoved ? { bytes } : await mergeInto(content, name, edited, bytes, findBase);
    if ('cause' in merged) {
      outcomes.set(edited, [{ ...edited, unmerged: merged }]);
      continue;
    }
    const result = contentOf(merged.bytes, content.executable || snapshot.look(file)?.executable);
    const isThereAlready = result.hash === successor.before;
    if (isThereAlready) kept.push({ name, path: successor.path, content });
    outcomes.set(successor, isThereAlready ? [] : [{ ...successor, content: result, mergedInto: content }]);
  }
  return { ...plan, changes: plan.changes.flatMap((change) => outcomes.get(change) ?? change), kept };
}
