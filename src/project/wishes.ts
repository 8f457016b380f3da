// What a project file says. Its keys are those of the TOML.
import { compareText } from '../files/paths.js';
import { isRecord } from '../files/values.js';
import type { Channel } from './lock/revision.js';

/** One source, and what is wanted of it. A layer above the one that names the source may leave out `from`. */
export interface SourceEntry {
  from?: string;
  modules?: string[];
  skills?: string[];
  exclude?: string[];
  /** From a skill's name or path in the source to the name that it is installed under. */
  rename?: Record<string, string>;
  tools?: string[];
  /** By tool, the skills that it does not get. */
  exclude_from?: Record<string, string[]>;
  channel?: Channel;
  shims?: boolean;
  link?: boolean;
  whole?: boolean;
  allow_run?: boolean;
}

export interface Wishes {
  extends?: string[];
  tools?: string[];
  gitignore?: boolean;
  /** `false` drops the entry of a lower layer. */
  sources?: Record<string, SourceEntry | false>;
}

function inOrder(value: unknown, key?: string): unknown {
  if (Array.isArray(value)) return key === 'extends' ? value : [...new Set(value)].sort();
  if (!isRecord(value)) return value;
  const pairs = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(
    pairs.sort(([a], [b]) => compareText(a, b)).map(([name, item]) => [name, inOrder(item, name)]),
  );
}

/** The form for the lock. Only the order of the baselines means anything, so all else is sorted. */
export const sorted = <Said extends Wishes | SourceEntry>(said: Said): Said => inOrder(said) as Said;

export const saysTheSame = (a: Wishes | SourceEntry | false | undefined, b: typeof a): boolean =>
  JSON.stringify(inOrder(a)) === JSON.stringify(inOrder(b));

/** The first key or entry in which two project files differ. */
export function firstDifference(
  { sources: a = {}, ...one }: Wishes,
  { sources: b = {}, ...other }: Wishes,
): string | undefined {
  const key = (['extends', 'tools', 'gitignore'] as const).find(
    (name) => !saysTheSame({ [name]: one[name] }, { [name]: other[name] }),
  );
  const [was, is] = [new Map(Object.entries(a)), new Map(Object.entries(b))];
  const entry = [...is.keys(), ...was.keys()].find((name) => !saysTheSame(was.get(name), is.get(name)));
  return key ?? (entry && `sources.${entry}`);
}

/** What one layer says of an entry. That is nothing if it lacks the entry, or drops it. */
export const entryIn = ({ sources = {} }: Wishes = {}, name: string): SourceEntry =>
  (Object.hasOwn(sources, name) && sources[name]) || {};

/** The entries in which a layer names a source. */
export const sourcesIn = (wishes: Wishes): [string, SourceEntry & { from: string }][] =>
  Object.keys(wishes.sources ?? {}).flatMap((name) => {
    const { from, ...rest } = entryIn(wishes, name);
    return from ? [[name, { from, ...rest }]] : [];
  });
