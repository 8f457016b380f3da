// Chooses among the refs of a remote. It asks nobody.
import compareVersions from 'semver/functions/compare.js';
import satisfies from 'semver/functions/satisfies.js';
import validVersion from 'semver/functions/valid.js';
import type { Channel } from '../../project/lock/revision.js';
import { type GitAddress, isRange } from './read-address.js';
import { ANY_COMMIT, type Commit, type Refs, shortNames } from './refs.js';

/** A tag wins over a branch of its name, as it does in git. */
function atName(refs: Refs, name: string): Commit | undefined {
  const full = [name, `refs/tags/${name}`, `refs/heads/${name}`].find((candidate) => refs.has(candidate));
  if (!full) return undefined;
  const ref = full === 'HEAD' ? undefined : full.replace(/^refs\/(heads|tags)\//, '');
  return { resolved: refs.get(full) as string, ref, pinned: full.startsWith('refs/tags/') || undefined };
}

/** Splits `lib@1.2.0` or `v1.2.0` into the series that it belongs to, and its version. */
export function readTag(tag: string): { series: string; version: string } | undefined {
  const [, series = '', version] = /^(|.*?[@/_-])v?(\d+\.\d+\.\d+.*)$/.exec(tag) ?? [];
  return version && validVersion(version) ? { series, version } : undefined;
}

/** Those of the names that are releases, the lowest first. */
export function byVersion(names: readonly string[]): string[] {
  const releases = names.flatMap((name) => {
    const tag = readTag(name);
    return tag ? { name, ...tag } : [];
  });
  return releases.sort((a, b) => compareVersions(a.version, b.version)).map(({ name }) => name);
}

/** The highest tag of a series within a range. A pre-release fits only a range that names one. */
function highestTag(refs: Refs, range: string, series = ''): Commit | undefined {
  const releases = [...refs].flatMap(([name, resolved]) => {
    const ref = name.slice('refs/tags/'.length);
    const tag = name.startsWith('refs/tags/') ? readTag(ref) : undefined;
    return tag?.series === series && satisfies(tag.version, range) ? { resolved, ref, version: tag.version } : [];
  });
  const highest = releases.sort((a, b) => compareVersions(a.version, b.version)).at(-1);
  return highest && { resolved: highest.resolved, ref: highest.ref };
}

/** What an address names among these refs. An abbreviated commit stays short until the history is here. */
export function chooseRef({ ref, treePath }: GitAddress, refs: Refs, channel?: Channel): Commit | undefined {
  const inTree =
    treePath &&
    shortNames(refs)
      .filter((name) => `${treePath}/`.startsWith(`${name}/`))
      .sort()
      .at(-1);
  const name = inTree ?? ref ?? treePath?.split('/')[0];
  if (!name) return (channel === 'stable' && highestTag(refs, '*')) || atName(refs, 'HEAD');
  const named = atName(refs, name);
  if (named) return named;
  if (isRange(name)) return highestTag(refs, name);
  return ANY_COMMIT.test(name) ? { resolved: name, pinned: true } : undefined;
}

/** The newest there is past a pin or a range. For a branch, that is its tip. */
export function latestRef(address: GitAddress, wanted: Commit, refs: Refs): Commit {
  const isInRange = isRange(address.ref ?? '') && wanted.ref !== address.ref;
  if (!wanted.pinned && !isInRange) return wanted;
  const tag = readTag(wanted.ref ?? '');
  const release = highestTag(refs, tag ? `>=${tag.version.replace(/-.*/, '')}` : '*', tag?.series);
  // A bare commit may well be newer than the last release, so it is held against the default branch.
  if (!wanted.ref) return atName(refs, 'HEAD') ?? wanted;
  return release ?? wanted;
}
