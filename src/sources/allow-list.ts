// Holds a source against the patterns of `[policy] allow_sources`. Both come to one spelling first: a host and a path,
// an npm name, or a path on this machine.
import path from 'node:path';
import { BmadError } from '../files/errors.js';
import { realPath } from '../files/probe.js';
import { expandHome } from '../files/user-folders.js';
import type { AllowList } from '../overrides/config/policy.js';
import { hostAndPath } from './address.js';
import { UnreachableError } from './fetching.js';
import { SHORT_HOSTS } from './git/read-address.js';
import type { Source } from './source.js';

interface Location {
  realm: 'host' | 'npm' | 'disk';
  port?: string;
  parts: string[];
}

function onDisk(file: string): Location {
  // A link counts as what it leads to. The part of a pattern with wildcards exists nowhere, and stays as it is.
  const [fixed = '', wild = ''] = file.split(/([\\/][^\\/]*[*{].*)/);
  return { realm: 'disk', parts: (realPath(fixed || path.sep) + wild).split(/[\\/]/).filter(Boolean) };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Reads the `location` of a source, or a pattern in that form. */
function readLocation(location: string): Location {
  if (location.startsWith('npm:')) return { realm: 'npm', parts: location.slice('npm:'.length).split('/') };
  const plain = decoded(location).replace(/\.git$/, '');
  if (plain.startsWith('/')) return onDisk(path.resolve(plain.replace(/^\/(?=[a-z]:)/i, '')));
  // Azure gives one repository two paths.
  const [authority = '', ...parts] = plain.replace(/^ssh\.(dev\.azure\.com)\/v3\//, '$1/').split(/[\\/]/);
  const [host = '', port] = authority.split(/:(?=\d+$)/);
  return { realm: 'host', port, parts: [host, ...parts.filter((part) => part && part !== '_git')] };
}

function readPattern(pattern: string, projectRoot: string): Location {
  const text = pattern.trim().replace(/^git\+/, '');
  if (text.startsWith('npm:')) return readLocation(text);
  if (/^(\.\.?|~)?([\\/]|$)|^[a-z]:[\\/]/i.test(text)) return onDisk(path.resolve(projectRoot, expandHome(text)));
  const [, short = '', rest] = /^(\w+):(?!\/)(.*)/.exec(text) ?? [];
  if (SHORT_HOSTS.has(short)) return readLocation(`${SHORT_HOSTS.get(short)}/${rest}`);
  if (/^[^/]*\.[^/]*:\d+(\/|$)/.test(text)) return readLocation(hostAndPath(`https://${text}`));
  if (text.includes(':')) return readLocation(hostAndPath(text));
  return readLocation(hostAndPath(`https://${/^[^/]*\./.test(text) ? '' : 'github.com/'}${text}`));
}

/** A pattern covers all that lies below what it matches. Only `*` and `{a,b}` mean anything in it. */
function covers(pattern: string[], parts: string[]): boolean {
  const picomatch = require('picomatch') as (glob: string, options: object) => (name: string) => boolean;
  const glob = pattern
    .join('/')
    .replace(/[?[\]()!+@|"\\]/g, '\\$&')
    .replace(/(^|\/)\*\*$/, '$1*');
  if (!glob) return false;
  const matches = picomatch(glob, { nocase: true, dot: true, windows: false });
  return parts.some((_, index) => matches(parts.slice(0, index + 1).join('/')));
}

function badPattern({ file, line }: AllowList, pattern: string): BmadError {
  return new BmadError({
    code: 'bad-policy',
    file,
    line,
    message: `"${pattern}" is not a pattern for sources`,
    hint: 'A pattern is an address with no ref, version or folder, in which * and {a,b} may stand, such as "github:acme/*".',
  });
}

function fits(location: Location, pattern: string, list: AllowList, projectRoot: string): boolean {
  const { realm, port, parts } = readPattern(pattern, projectRoot);
  const isAddress = realm !== 'disk';
  if (isAddress && /[#?[(\s]|[^/]@/.test(pattern.trim().replace(/^npm:|^[^/]*@|\/\/[^/]*@/, '/')))
    throw badPattern(list, pattern);
  return realm === location.realm && (!port || port === location.port) && covers(parts, location.parts);
}

/** Throws unless a pattern of each list covers the source. The bundled library is bmad itself, and needs none. */
export function checkAllowed(source: Source, lists: readonly AllowList[], projectRoot: string): void {
  if (source.isBundled || !lists.length) return;
  const location = source.localPath ? onDisk(source.localPath) : readLocation(source.location ?? '');
  // `acme/../other` would fit `acme/*`, and a server may read it as `other`.
  const climbs = location.parts.some((part) => /^\.\.?(;|$)/.test(part));
  const refusing = lists.find((list) => {
    const fitting = list.patterns.filter(
      (pattern) => pattern.trim() === '*' || fits(location, pattern, list, projectRoot),
    );
    return climbs || !fitting.length;
  });
  if (!refusing) return;
  const { file, line, patterns } = refusing;
  throw new UnreachableError({
    code: 'source-not-allowed',
    file,
    line,
    message: `the policy does not allow the source ${source.label(projectRoot)}`,
    hint: `It allows ${patterns.join(', ') || 'only the bundled library'}. Ask whoever keeps the policy to add this source to allow_sources.`,
  });
}
