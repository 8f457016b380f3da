import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import type { Wanted } from '../../change/wanted.js';
import { binaryContent, type Content, hasBytes, sha256 } from '../../files/content.js';
import { groupBy } from '../../files/values.js';
import { type Bases, formatBases, MAX_BASE_BYTES, readBases } from '../../project/bases.js';
import { BASES, isBelow, SCRIPTS } from '../../project/layout.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';

/** Bases are kept in one file for each first digit of their hash, so a small update rewrites few of them. */
const shardOf = (hash: string, isLarge: boolean): string => (isLarge ? hash.charAt(0) : 'all');

/** With more files than this, an install has several shards. */
const LARGE_INSTALL = 1000;

/** Bases are in memory until the run writes them. Past this total, a base has to come from the locked revision. */
const MAX_TOTAL_BYTES = 48 * 1024 * 1024;

/** The files that hold the bases of this checkout. */
function baseFiles(snapshot: Snapshot): string[] {
  return snapshot.list(locate(snapshot.place, BASES)).map((name) => `${BASES}/${name}`);
}

/** Returns a function that finds a base of this checkout by its hash. The files are read at its first call. */
export function storedBases(snapshot: Snapshot): (hash: string) => Buffer | undefined {
  let stored: Bases | undefined;
  return (hash) => {
    stored ??= Object.assign({}, ...baseFiles(snapshot).map((name) => readBases(locate(snapshot.place, name))));
    return stored?.[hash];
  };
}

/** Nothing for a file that could not be merged: one that is not text, or is too large. */
function baseOf({ from, text, bytes: known }: Content): Buffer | undefined {
  if (text !== undefined) return Buffer.from(text);
  if (from === undefined || (known?.length ?? statSync(from).size) > MAX_BASE_BYTES) return undefined;
  const bytes = known ?? readFileSync(from);
  return isUtf8(bytes) && !bytes.includes(0) ? bytes : undefined;
}

/**
 * Keeps the text of each file that this run installs. A shard is named after the hashes in it, so one that is there
 * already is right, and is not read. `written` has the hash of what the checkout holds after the run, by name.
 */
export function basesOf(wanted: Wanted, snapshot: Snapshot, written: Record<string, string>): Wanted {
  const packs: Wanted = new Map();
  const contents = new Map<string, Content | undefined>();
  const runtime = `${SCRIPTS}/lib`;
  wanted.forEach(({ kind, content }, name) => {
    const hash = written[name];
    if (kind !== 'owned' || !hash || isBelow(runtime, name)) return;
    if (!contents.get(hash)) contents.set(hash, content.hash === hash && hasBytes(content) ? content : undefined);
  });
  const shards = groupBy([...contents.keys()].sort(), (hash) => shardOf(hash, contents.size > LARGE_INSTALL));
  const present = new Set(baseFiles(snapshot));
  const earlierBase = storedBases(snapshot);
  for (const hashes of shards.values()) {
    const name = `${BASES}/${sha256(hashes.join()).slice(0, 16)}.pack`;
    if (present.delete(name)) continue;
    const bases: Bases = {};
    let room = MAX_TOTAL_BYTES / shards.size;
    for (const hash of hashes) {
      const content = contents.get(hash);
      const base = content ? baseOf(content) : earlierBase(hash);
      if (!base || base.length > room) continue;
      bases[hash] = base;
      room -= base.length;
    }
    packs.set(name, { kind: 'merged', content: binaryContent(formatBases(bases)) });
  }
  for (const name of present) packs.set(name, { kind: 'merged' });
  return packs;
}
