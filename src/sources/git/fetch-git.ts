import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import compareVersions from 'semver/functions/compare.js';
import { BmadError } from '../../files/errors.js';
import { sourceMeter } from '../../files/limits.js';
import { suggest } from '../../files/nearest.js';
import { isInside } from '../../files/paths.js';
import { isFolder, realPath } from '../../files/probe.js';
import type { Revision } from '../../project/revision.js';
import { withoutCredentials } from '../address.js';
import { findInCache, storeInCache, withScratchFolder } from '../cache.js';
import { type Fetched, type FetchOptions, UnreachableError } from '../fetching.js';
import type { GitAddress } from '../kinds/git.js';
import { runClient } from '../run-client.js';
import type { Versions } from '../source.js';

const RELEASE_TAG = /^v?(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)$/;
const FULL_COMMIT = /^([0-9a-f]{40}|[0-9a-f]{64})$/;

/** The files come out as they were committed, whatever the repository's attributes or the user's settings say. */
const EXACT_BYTES = '* -text -filter -ident -working-tree-encoding\n';

async function git(source: GitAddress, args: string[], options: FetchOptions): Promise<string> {
  const { ok, stdout, stderr } = await runClient('git', args, options);
  if (ok) return stdout;
  const lines = stderr.trim().split('\n');
  const cause = lines.find((line) => /^(fatal|error|ssh):|denied/.test(line)) ?? lines[0] ?? '';
  throw new UnreachableError({
    code: 'source-unreachable',
    message: `git could not read ${withoutCredentials(source.url)}: ${cause.replace(/^fatal: /, '').trim()}`,
    hint: 'Check the address and your network. For a private repository, `git ls-remote` must work without a prompt.',
  });
}

/** Each branch, tag and HEAD with its commit. A tag wins over a branch of its name, as it does in git. */
async function listRefs(
  source: GitAddress,
  options: FetchOptions,
): Promise<{ refs: Map<string, string>; tags: string[] }> {
  const listing = await git(source, ['ls-remote', '--', source.url, 'HEAD', 'refs/heads/*', 'refs/tags/*'], options);
  const lines = [...listing.matchAll(/^(\w+)\t(?:refs\/(heads|tags)\/)?(.+?)(?:\^\{\})?$/gm)];
  return {
    refs: new Map(lines.map(([, commit = '', , name = '']) => [name, commit])),
    tags: lines.flatMap(([, , kind, name = '']) => (kind === 'tags' ? [name] : [])),
  };
}

function noSuchRef(source: GitAddress, ref: string, known: Iterable<string>): UnreachableError {
  const message = `${withoutCredentials(source.url)} has no ${ref === 'HEAD' ? 'default branch' : `branch, tag or commit "${ref}"`}`;
  return new UnreachableError({ code: 'no-such-ref', message, hint: suggest(ref, known) });
}

/** The commit to fetch. An abbreviated one stays short until the history is here. */
async function chooseRevision(
  source: GitAddress,
  options: FetchOptions,
  locked?: Revision,
): Promise<Revision & { resolved: string }> {
  const { channel } = options;
  if (locked?.resolved && /^[0-9a-f]{7,64}$/.test(locked.resolved))
    return { resolved: locked.resolved, ref: locked.ref, pinned: locked.pinned };
  const named = source.ref ?? source.treePath?.split('/')[0];
  if (named && FULL_COMMIT.test(named)) return { resolved: named, pinned: true };
  options.onProgress?.(`Asking ${withoutCredentials(source.url)}`);
  const { refs, tags } = await listRefs(source, options);
  const inTree = [...refs.keys()].filter((name) => `${source.treePath}/`.startsWith(`${name}/`));
  const releases = channel === 'stable' ? tags.filter((tag) => RELEASE_TAG.test(tag)) : [];
  const ref = inTree.sort().at(-1) ?? named ?? releases.sort((a, b) => compareVersions(a, b)).at(-1) ?? 'HEAD';
  const commit = refs.get(ref);
  const pinned = (named !== undefined && tags.includes(ref)) || undefined;
  if (commit) return { resolved: commit, ref: ref === 'HEAD' ? undefined : ref, pinned };
  if (/^[0-9a-f]{7,}$/.test(ref)) return { resolved: ref, pinned: true };
  throw noSuchRef(source, ref, refs.keys());
}

/** Puts the files of one commit into the cache, and returns the full commit. */
function download(
  source: GitAddress,
  wanted: string,
  options: FetchOptions,
): Promise<{ commit: string; folder: string }> {
  options.onProgress?.(`Fetching ${withoutCredentials(source.url)}`);
  return withScratchFolder(async (scratch) => {
    const [repository, files] = [path.join(scratch, 'git'), path.join(scratch, 'files')];
    const inside = [`--git-dir=${repository}`, '-c', `core.hooksPath=${scratch}`, '-c', 'core.longpaths=true'];
    await git(source, ['init', '--quiet', '--bare', '--template=', repository], options);
    mkdirSync(path.join(repository, 'info'), { recursive: true });
    writeFileSync(path.join(repository, 'info', 'attributes'), EXACT_BYTES);

    const fetch = [...inside, 'fetch', '--quiet', '--no-tags', '--no-recurse-submodules'];
    // Not every server gives out a single commit.
    const shallow = await runClient('git', [...fetch, '--depth=1', '--', source.url, wanted], options);
    if (!shallow.ok)
      await git(
        source,
        [...fetch, '--', source.url, '+refs/heads/*:refs/heads/*', '+refs/tags/*:refs/tags/*'],
        options,
      );
    const found = await runClient(
      'git',
      [...inside, 'rev-parse', '--verify', '--quiet', `${wanted}^{commit}`],
      options,
    );
    if (!found.ok) throw noSuchRef(source, wanted, (await listRefs(source, options)).refs.keys());
    const commit = found.stdout.trim();

    const count = sourceMeter(withoutCredentials(source.url));
    const tree = await git(source, [...inside, 'ls-tree', '-r', '-l', commit], options);
    for (const [, size] of tree.matchAll(/^\d+ blob \w+ +(\d+)\t/gm)) count(Number(size));
    mkdirSync(files);
    await git(source, [...inside, `--work-tree=${files}`, 'read-tree', '--reset', '-u', commit], options);
    return { commit, folder: storeInCache(files, commit, withoutCredentials(source.url), {}).folder };
  });
}

export async function fetchGit(source: GitAddress, options: FetchOptions, locked?: Revision): Promise<Fetched> {
  const revision = await chooseRevision(source, options, locked);
  const cached = findInCache(revision.resolved, { label: withoutCredentials(source.url), warn: options.warn });
  const { commit, folder: root } = cached
    ? { commit: revision.resolved, ...cached }
    : await download(source, revision.resolved, options);
  revision.resolved = commit;
  const refParts = revision.ref?.split('/').length ?? 1;
  const below = source.folder ?? source.treePath?.split('/').slice(refParts).join('/') ?? '';
  const folder = path.join(root, below);
  if (isFolder(folder) && isInside(realPath(root), realPath(folder))) return { ...revision, folder };
  throw new BmadError({
    code: 'no-such-folder',
    message: `${withoutCredentials(source.url)} has no folder "${below}" at ${revision.ref ?? revision.resolved}`,
    hint: 'Check the folder in the URL.',
  });
}

export async function findGitVersions(source: GitAddress, options: FetchOptions, locked?: Revision): Promise<Versions> {
  const wanted = await chooseRevision(source, options, locked?.pinned ? locked : undefined);
  const latest = wanted.pinned ? await chooseRevision({ url: source.url }, { ...options, channel: 'stable' }) : wanted;
  return { wanted, latest };
}
