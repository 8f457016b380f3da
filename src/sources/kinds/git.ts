import path from 'node:path';
import { statIfPresent } from '../../files/probe.js';
import { ARCHIVE, badSource, lastPart, readingUrl, withoutCredentials } from '../address.js';
import type { Source, SourceKind } from '../source.js';

export interface GitAddress {
  /** Holds any credentials, so it goes only to git. */
  url: string;
  ref?: string;
  folder?: string;
  /** `ref/folder` from a browser URL. Only the remote knows where a ref with slashes ends. */
  treePath?: string;
}

const client = () => import('../git/fetch-git.js');

function parseGit(text: string): GitAddress {
  const [address = '', fragment] = text.replace(/^git\+/, '').split(/#(.*)/);
  const short = /^(?:github:)?(\w[\w.-]*\/[\w.-]+(?:[/@].*)?)$/.exec(address)?.[1];
  const full = short ? `https://github.com/${short}` : address;
  const parts = /^((?:https?|ssh|git|file):\/\/(?!-)[^/]*|\w[\w.-]*@\w[\w.-]*:)([^@]+)(?:@(.+))?$/.exec(full);
  if (!parts) throw badSource(text, 'is not a source');
  const [, host = '', repository = '', pinned] = parts;
  const tree = /^(\/.+?\/.+?)(?:\/-)?\/tree\/(.+)$/.exec(repository);
  const [ref, folder] = (fragment ?? pinned ?? '').split(':');
  const treePath = tree?.[2] && readingUrl(text, () => decodeURI(tree[2] as string)).replace(/\/$/, '');
  const url = host + (tree?.[1] ?? repository).replace(/\/$/, '');
  return { url, ref: ref || undefined, folder: folder || undefined, treePath };
}

function labelOf({ url, ref, folder, treePath }: GitAddress): string {
  if (treePath) return `${withoutCredentials(url)}/tree/${encodeURI(treePath)}`;
  const fragment = `${ref ?? ''}${folder ? `:${folder}` : ''}`;
  return withoutCredentials(url) + (fragment && `#${fragment}`);
}

function gitSource(address: GitAddress): Source {
  const { url, ref, treePath } = address;
  if ([ref, treePath].some((name) => name && /^-|\.\.|[\s~^?*[\\]/.test(name.split('/')[0] ?? '')))
    throw badSource(labelOf(address), 'does not name a valid branch, tag or commit');
  const folder = address.folder ?? (treePath?.split('/').slice(1).join('/') || undefined);
  const repository = withoutCredentials(url)
    .replace(/^\w+:\/\/|\.git$/g, '')
    .replace(/^\w+@/, '')
    .replace(':', '/');
  return {
    label: () => labelOf(address),
    identity: `${repository.toLowerCase()}:${folder ?? ''}`,
    name: lastPart(repository),
    owner: repository.split('/').slice(1).at(-2),
    version: ref,
    hasCommits: true,
    followsChannel: !ref && !treePath,
    fetch: async (options) => (await client()).fetchGit(address, options),
    fetchRevision: async (revision, options) => (await client()).fetchGit(address, options, revision),
    findVersions: async (options, locked) => (await client()).findGitVersions(address, options, locked),
    readHistory: async (tip, options, read) =>
      (await import('../git/read-history.js')).readGitHistory(address, tip, options, read),
    atFolder(relative) {
      const other = path.posix.join(folder ?? '', relative).replace(/\/$/, '');
      if (/^\.\.(\/|$)/.test(other)) return undefined;
      return gitSource({ url, ref: ref ?? treePath?.split('/')[0], folder: other === '.' ? undefined : other });
    },
    atVersion: (version) => gitSource({ url, ref: version, folder }),
  };
}

export const gitKind: SourceKind = (text, base) => {
  if (ARCHIVE.test(text) && text.startsWith('file://')) return undefined;
  const isRemote = /^([a-z+]{2,}:|[\w.-]+@[\w.-]+:)/i.test(text);
  const isShorthand = /^\w[\w.-]*\/[\w.-]+([@#].+|\/tree\/.+)?$/.test(text) && !ARCHIVE.test(text);
  const isGit = isRemote || (isShorthand && !statIfPresent(path.dirname(path.resolve(base, text))));
  return isGit ? gitSource(parseGit(text)) : undefined;
};
