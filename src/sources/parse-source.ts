import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../files/errors.js';
import { relativePath } from '../files/paths.js';
import { statIfPresent } from '../files/probe.js';
import { expandHome } from '../files/user-folders.js';

export interface BundledSource {
  kind: 'bundled';
  /** The module named after the colon. */
  module?: string;
}

/** A folder or a tarball. */
export interface LocalSource {
  kind: 'local';
  /** Absolute. */
  path: string;
  /** As typed, if it starts with `~`. */
  homePath?: string;
}

export interface GitSource {
  kind: 'git';
  /** Holds any credentials, so it goes only to git. */
  url: string;
  ref?: string;
  folder?: string;
  /** `ref/folder` from a browser URL. Only the remote knows where a ref with slashes ends. */
  treePath?: string;
}

export interface NpmSource {
  kind: 'npm';
  /** A package's name, or the URL of a tarball. */
  name: string;
  range?: string;
}

export type Source = BundledSource | LocalSource | GitSource | NpmSource;

const TARBALL = /\.(tgz|tar\.gz|tar)$/i;
const NPM = /^((?:@[a-z0-9][\w.-]*\/)?[a-z0-9][\w.-]*)(?:@(?!\.)([\w.^~<>=|*+ -]+))?$/i;

/** Removes a password or a token from each URL in `text`. An ssh user name is no secret, and is needed. */
export function withoutCredentials(text: string): string {
  return text
    .replace(/(https?:\/\/)[^/\s]*@/gi, '$1')
    .replace(/(:\/\/[^/\s:@]+):[^/\s]*@/g, '$1@')
    .replace(/(https?:\/\/[^\s?]*)\?[^\s#'"]*/gi, '$1');
}

function badSource(text: string, cause: string): UsageError {
  return new UsageError({
    code: 'bad-source',
    message: `"${withoutCredentials(text)}" ${cause}`,
    hint: 'Give a folder, a .tgz, a git URL, github:owner/repo, npm:name or bundled:module.',
  });
}

function decoded(text: string, decode: () => string): string {
  try {
    return decode();
  } catch {
    throw badSource(text, 'is not a valid URL');
  }
}

function parseGit(text: string): GitSource {
  const [address = '', fragment] = text.replace(/^git\+/, '').split(/#(.*)/);
  const short = /^(?:github:)?(\w[\w.-]*\/[\w.-]+(?:[/@].*)?)$/.exec(address)?.[1];
  const full = short ? `https://github.com/${short}` : address;
  const parts = /^((?:https?|ssh|git|file):\/\/(?!-)[^/]*|\w[\w.-]*@\w[\w.-]*:)([^@]+)(?:@(.+))?$/.exec(full);
  if (!parts) throw badSource(text, 'is not a source');
  const [, host = '', repository = '', pinned] = parts;
  const tree = /^(\/.+?\/.+?)(?:\/-)?\/tree\/(.+)$/.exec(repository);
  const [ref, folder] = (fragment ?? pinned ?? '').split(':');
  const treePath = tree?.[2] && decoded(text, () => decodeURI(tree[2] as string)).replace(/\/$/, '');
  if ([ref, treePath].some((name) => name && /^-|\.\.|[\s~^?*[\\]/.test(name.split('/')[0] ?? ''))) {
    throw badSource(text, 'does not name a valid branch, tag or commit');
  }
  const url = host + (tree?.[1] ?? repository).replace(/\/$/, '');
  return { kind: 'git', url, ref: ref || undefined, folder: folder || undefined, treePath };
}

/** Reads a source as a person types it or as the lock holds it. A relative path starts at `base`. */
export function parseSource(typed: string, base: string): Source {
  const text = typed.trim();
  if (!text || text.startsWith('-') || /\p{Cc}/u.test(text)) throw badSource(text, 'is not a source');
  if (/^bundled(:|$)/.test(text)) return { kind: 'bundled', module: text.split(':')[1] || undefined };
  if (text.startsWith('npm:')) {
    const [, name, range] = NPM.exec(text.slice('npm:'.length)) ?? [];
    if (!name || TARBALL.test(range ?? name)) throw badSource(text, 'does not name an npm package');
    return { kind: 'npm', name, range };
  }
  if (TARBALL.test(text.replace(/\?.*/, '')) && /^https?:\/\//.test(text)) return { kind: 'npm', name: text };
  if (TARBALL.test(text) && text.startsWith('file://'))
    return { kind: 'local', path: decoded(text, () => fileURLToPath(text)) };

  const local = path.resolve(base, expandHome(text));
  const isRemote = /^([a-z+]{2,}:|[\w.-]+@[\w.-]+:)/i.test(text);
  const isShorthand = /^\w[\w.-]*\/[\w.-]+([@#].+|\/tree\/.+)?$/.test(text) && !TARBALL.test(text);
  if (isRemote || (isShorthand && !statIfPresent(path.dirname(local)))) return parseGit(text);
  return { kind: 'local', path: local, homePath: text.startsWith('~') ? text.replaceAll('\\', '/') : undefined };
}

/** The form for the lock and for messages: no credentials, and a local path relative to `projectRoot`. */
export function formatSource(source: Source, projectRoot: string, rules: typeof path.posix = path): string {
  switch (source.kind) {
    case 'bundled':
      return 'bundled';
    case 'npm':
      if (source.name.includes('://')) return withoutCredentials(source.name);
      return `npm:${source.name}${source.range ? `@${source.range}` : ''}`;
    case 'git': {
      const url = withoutCredentials(source.url);
      if (source.treePath) return `${url}/tree/${encodeURI(source.treePath)}`;
      const fragment = `${source.ref ?? ''}${source.folder ? `:${source.folder}` : ''}`;
      return fragment ? `${url}#${fragment}` : url;
    }
    case 'local': {
      const relative = source.homePath ?? relativePath(projectRoot, source.path, rules);
      return /^(\.\.(\/|$)|~\/|[a-z]:|\/\/)/i.test(relative) ? relative : `./${relative}`;
    }
  }
}

/** The same for every version of a source. */
export function sourceIdentity(source: Source): string {
  if (source.kind === 'bundled') return source.kind;
  if (source.kind === 'npm') return withoutCredentials(source.name).replace(/-v?\d+\.\d+[^/]*$/, '');
  if (source.kind === 'local') return TARBALL.test(source.path) ? sourceName(source) : source.path;
  const folder = source.folder ?? source.treePath?.split('/').slice(1).join('/') ?? '';
  const repository = withoutCredentials(source.url)
    .replace(/^\w+:\/\/|\.git$/g, '')
    .replace(/^\w+@/, '')
    .replace(':', '/')
    .toLowerCase();
  return `${repository}:${folder}`;
}

/** A short name, from which bare skills get their module's code. */
export function sourceName(source: Source): string {
  if (source.kind === 'bundled') return source.kind;
  const whole = source.kind === 'git' ? source.url : source.kind === 'npm' ? source.name : source.path;
  const last =
    withoutCredentials(whole)
      .split(/[\\/:]/)
      .at(-1) ?? '';
  return TARBALL.test(last) ? last.replace(TARBALL, '').replace(/-v?\d+\.\d+.*$/, '') : last.replace(/\.git$/, '');
}
