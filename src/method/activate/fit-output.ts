import { BmadError } from '../../files/errors.js';
import { formatCompactJson } from '../../files/formats/format-json.js';
import { fromPlain, isTable, type KeyPath, type Table, type Value } from '../../files/values.js';

/**
 * The most that one call of `activate` prints. AI tools replace longer output with a preview, and the rules in the
 * rest would never reach the model. Some count bytes, so this does too: no text has more characters than bytes.
 */
export const OUTPUT_LIMIT = 16_000;

/** A sentence, or a file. A file that has no `text` is not text, or is far too long to print. */
export type Fact = { text: string } | { path: string; size: number; text?: string };

/** A value up to this size goes to the next part whole. Only a larger one is cut. */
const KEPT_WHOLE = 4000;
const NOTICE_ROOM = 700;
const READ_FILES = 'Before you act, read each file in "facts" that has a "path" and no "text".';

const sizeOf = (value: Value): number => Buffer.byteLength(formatCompactJson(value));

interface Cut {
  head: Value;
  rest: Value;
  /** The innermost value that has a share in both. */
  at: KeyPath;
}

function cutText(text: string, room: number): Cut | undefined {
  let end = Math.min(text.length, room);
  while (end > 0 && sizeOf(text.slice(0, end)) > room) end = Math.floor(end * 0.9);
  const afterWord = Math.max(text.lastIndexOf(' ', end - 1), text.lastIndexOf('\n', end - 1)) + 1;
  if (afterWord > end / 2) end = afterWord;
  else if (/[\ud800-\udbff]/.test(text[end - 1] ?? '')) end--;
  return end > 0 ? { head: text.slice(0, end), rest: text.slice(end), at: [] } : undefined;
}

/** Splits a value that is larger than `room` into a start that fits and the rest. Nothing, if no start fits. */
function cut(value: Value, room: number): Cut | undefined {
  if (typeof value === 'string') return cutText(value, room);
  if (typeof value !== 'object') return undefined;
  const entries: [string | number, Value][] = [...value.entries()];
  const pack = (some: typeof entries): Value =>
    isTable(value) ? new Map(some as [string, Value][]) : some.map(([, item]) => item);
  let left = room - '[]'.length;
  for (const [index, [key, item]] of entries.entries()) {
    left -= typeof key === 'string' ? sizeOf(key) + ':,'.length : ','.length;
    const size = sizeOf(item);
    if (size <= left) {
      left -= size;
      continue;
    }
    const [before, after] = [entries.slice(0, index), entries.slice(index + 1)];
    const inner = size > KEPT_WHOLE ? cut(item, left) : undefined;
    if (!inner) return index ? { head: pack(before), rest: pack([[key, item], ...after]), at: [] } : undefined;
    return {
      head: pack([...before, [key, inner.head]]),
      rest: pack([[key, inner.rest], ...after]),
      at: [key, ...inner.at],
    };
  }
  return undefined;
}

function partNotice(part: number, at: KeyPath | undefined): string {
  if (!at) return `This is part ${part}, the last.`;
  const name = at.join('.').slice(0, 200);
  const where = name ? `, which goes on with ${name}` : '';
  return `This is only part ${part}. Before you act, run the same command with --part ${part + 1}${where}. The parts add up, and each of them binds you.`;
}

/** One of the parts of a result that is too long even with no file's text in it. */
function takePart(whole: Table, part: number, limit: number, notices: string[]): Table | undefined {
  // Each part has all the keys of the whole, so that a program finds the ones it expects.
  const shell: Table = new Map(
    [...whole].flatMap(([key, value]) => (typeof value === 'object' ? [[key, isTable(value) ? new Map() : []]] : [])),
  );
  const room = limit - NOTICE_ROOM - sizeOf(shell);
  let rest: Value | undefined = whole;
  for (let number = 1; rest; number++) {
    const isLast: boolean = sizeOf(rest) <= room;
    const piece: Cut | undefined = isLast ? undefined : cut(rest, room);
    if (!isLast && !piece) {
      const hint = 'Shorten the names of its keys. `bmad resolve --explain` shows the file that each comes from.';
      throw new BmadError({ code: 'too-long', message: "this skill's customization cannot be printed in parts", hint });
    }
    if (number === part) {
      const notice = [partNotice(part, piece?.at), ...notices].join(' ');
      const next: [string, Value][] = piece ? [['next_part', BigInt(part + 1)]] : [];
      return new Map([['notice', notice], ...next, ...shell, ...((piece?.head ?? rest) as Table)]);
    }
    rest = piece?.rest;
  }
  return undefined;
}

/** Prints the text of as many files as fit, earlier ones first. Nothing, if their paths alone are too much. */
function takeWhole(result: Table, facts: Fact[], limit: number): Table | undefined {
  const withFacts = (list: Value[], notice?: string): Table =>
    new Map([...(notice ? [['notice', notice] as const] : []), ...result, ['facts', list]]);
  const full = facts.map(withText);
  if (facts.every(({ text }) => text !== undefined) && sizeOf(withFacts(full)) <= limit) return withFacts(full);

  const listed = facts.map(byPath);
  let left = limit - sizeOf(withFacts(listed, READ_FILES));
  if (left < 0) return undefined;
  const fitted = listed.map((short, index) => {
    const long = full[index] as Value;
    const cost = sizeOf(long) - sizeOf(short);
    if (cost > left) return short;
    left -= cost;
    return long;
  });
  return withFacts(fitted, READ_FILES);
}

const byPath = (fact: Fact): Value => fromPlain('path' in fact ? { path: fact.path, size: fact.size } : fact);

const withText = (fact: Fact): Value =>
  'path' in fact && fact.text !== undefined ? fromPlain({ path: fact.path, text: fact.text }) : byPath(fact);

/**
 * What one call prints: `result` and then `facts`, in at most `limit` bytes of compact JSON. Files give way first,
 * because the agent can read them itself. Whatever is not printed is announced in `notice`, the first key.
 */
export function fitOutput(result: Table, facts: Fact[], { limit = OUTPUT_LIMIT, part = 1 } = {}): Table {
  const whole = takeWhole(result, facts, limit);
  if (whole && part === 1) return whole;
  const notices = facts.some((fact) => 'path' in fact) ? [READ_FILES] : [];
  const piece = whole ? undefined : takePart(new Map([...result, ['facts', facts.map(byPath)]]), part, limit, notices);
  if (piece) return piece;
  const hint = 'Run it without --part. Its notice says whether there is more.';
  throw new BmadError({ code: 'no-such-part', message: `the result has no part ${part}`, hint });
}
