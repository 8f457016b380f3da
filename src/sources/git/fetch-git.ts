import { readFileSync } from 'node:fs';
import path from 'node:path';
import { isFile, listFilesBelow, listFolder } from '../../files/probe.js';
import { suggest } from '../../files/text/nearest.js';
import type { Revision } from '../../project/lock/revision.js';
import { withoutCredentials } from '../address.js';
import { type CacheEntry, entriesFolder, findInCache, readEntryRecord } from '../cache.js';
import { type Fetched, type FetchOptions, holdsSkills, UnreachableError } from '../fetching.js';
import type { Versions } from '../source.js';
import { type CommitNotes, downloadCommit } from './download-commit.js';
import { NoRepositoryError } from './faults.js';
import { type GitAddress, isRange } from './read-address.js';
import { ANY_COMMIT, type Commit, FULL_COMMIT, shortNames } from './refs.js';
import { listRefs } from './remote.js';

/** It brings the library for versions, which takes milliseconds to load. The default branch needs none of it. */
const choices = () => import('./choose-ref.js');

class NoSuchRefError extends UnreachableError {}

async function noSuchRef(address: GitAddress, ref: string | undefined, options: FetchOptions): Promise<NoSuchRefError> {
  const known = shortNames(await listRefs(address, options));
  const releases = (await choices()).byVersion(known).slice(-8);
  const missing = !ref
    ? 'default branch'
    : isRange(ref)
      ? `tag in the range "${ref}"`
      : `branch, tag or commit "${ref}"`;
  let hint = known.length
    ? suggest(ref ?? 'HEAD', known)
    : 'It is empty, or no git repository at all. Check the address.';
  if (ref && isRange(ref) && releases.length) hint = `Its tags include ${releases.join(', ')}.`;
  return new NoSuchRefError({
    code: 'no-such-ref',
    message: `${withoutCredentials(address.url)} has no ${missing}`,
    hint,
  });
}

function commitIsGone(url: string, commit: string): UnreachableError {
  return new UnreachableError({
    code: 'no-such-ref',
    message: `${withoutCredentials(url)} no longer has the commit ${commit} that the lock records`,
    hint: 'Its history may have been rewritten. `bmad update` takes what it has now, and with --pin CODE=TAG another tag.',
  });
}

function lockedCommit({ resolved = '', ref, pinned }: Revision = {}): Commit | undefined {
  return ANY_COMMIT.test(resolved) ? { resolved, ref, pinned } : undefined;
}

/** The commit that the address names today. */
async function currentCommit(address: GitAddress, options: FetchOptions): Promise<Commit> {
  const named = address.ref ?? address.treePath?.split('/')[0];
  if (named && FULL_COMMIT.test(named)) return { resolved: named, pinned: true };
  const [refs, { chooseRef }] = await Promise.all([listRefs(address, options), choices()]);
  const chosen = chooseRef(address, refs, options.channel);
  if (!chosen) throw await noSuchRef(address, named, options);
  return chosen;
}

/** The part of a browser's `ref/path` that is left once the ref is known. */
export function pathInCommit({ folder, treePath }: GitAddress, { ref }: Revision): string {
  return (
    folder ??
    treePath
      ?.split('/')
      .slice(ref?.split('/').length ?? 1)
      .join('/') ??
    ''
  );
}

async function asFetched({ folder: root, notes }: CacheEntry<CommitNotes>, revision: Revision): Promise<Fetched> {
  const folder = path.join(root, notes.folder);
  const name = notes.folder && isFile(path.join(folder, 'SKILL.md')) ? path.posix.basename(notes.folder) : undefined;
  const tag = revision.pinned && (await choices()).readTag(revision.ref ?? '');
  return { ...revision, resolved: notes.commit, folder, root, name, version: tag?.version, gaps: notes.gaps };
}

function holdsAnyOf(source: string): boolean {
  return listFolder(entriesFolder()).some(
    ({ name }) => readEntryRecord(path.join(entriesFolder(), name))?.source === source,
  );
}

/** Listing the refs pays only if the commit may be in the cache. Any trouble here is met again on the usual way. */
async function fetchUnseenHead(address: GitAddress, options: FetchOptions): Promise<Fetched | undefined> {
  const { url, ref, treePath, folder = '' } = address;
  if (ref || treePath || options.channel === 'stable' || holdsAnyOf(withoutCredentials(url))) return undefined;
  const entry = await downloadCommit({ url, commit: 'HEAD', isSha256: false, path: folder }, options);
  return entry && asFetched(entry, {});
}

export async function fetchGit(address: GitAddress, options: FetchOptions, locked?: Revision): Promise<Fetched> {
  const { url } = address;
  const unseen = lockedCommit(locked) ? undefined : await fetchUnseenHead(address, options);
  if (unseen) return unseen;

  const revision = lockedCommit(locked) ?? (await currentCommit(address, options));
  const { resolved: commit, ref } = revision;
  const wanted = pathInCommit(address, revision);
  const serves = (notes: CommitNotes) => notes.path === wanted && holdsSkills(notes.skills, options.skills);
  const cached = findInCache(commit, { ...options, label: withoutCredentials(url) }, serves);
  if (cached) return asFetched(cached, revision);

  // An abbreviation does not tell the repository's kind of hash, but any other commit in it does.
  const [sample = ''] = FULL_COMMIT.test(commit) ? [commit] : (await listRefs(address, options)).values();
  const entry = await downloadCommit({ url, commit, isSha256: sample.length === 64, path: wanted, ref }, options);
  if (!entry) throw lockedCommit(locked) ? commitIsGone(url, commit) : await noSuchRef(address, commit, options);
  return asFetched(entry, revision);
}

/** `owner/repo@name` was no ref. If no SKILL.md has the name either, in its path or its text, it may be a slip in one or the other. */
export async function requireSkill(
  address: GitAddress,
  skill: string,
  { folder }: Fetched,
  options: FetchOptions,
): Promise<void> {
  const files = listFilesBelow(folder).filter(
    (file) => path.posix.basename(file) === 'SKILL.md' && isFile(path.join(folder, file)),
  );
  const names = files.map((file) => path.basename(path.dirname(file)));
  if (names.includes(skill) || files.some((file) => readFileSync(path.join(folder, file), 'utf8').includes(skill)))
    return;
  throw new UnreachableError({
    code: 'no-such-ref',
    message: `${withoutCredentials(address.url)} has no branch, tag or skill "${skill}"`,
    hint: suggest(skill, [...shortNames(await listRefs(address, options)), ...names]),
  });
}

export async function findGitVersions(
  address: GitAddress,
  options: FetchOptions,
  locked?: Revision,
): Promise<Versions> {
  const wanted = (locked?.pinned && lockedCommit(locked)) || (await currentCommit(address, options));
  return { wanted, latest: (await choices()).latestRef(address, wanted, await listRefs(address, options)) };
}

/** What a failure says that the remote does not have, if it says that. */
export function missingIn(error: unknown): 'ref' | 'repository' | undefined {
  if (error instanceof NoSuchRefError) return 'ref';
  return error instanceof NoRepositoryError ? 'repository' : undefined;
}
