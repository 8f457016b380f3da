import { badSource, lastPart, TARBALL } from '../address.js';
import type { Source, SourceKind } from '../source.js';

export interface NpmAddress {
  name: string;
  /** A version, a range or a tag. */
  range?: string;
  label: string;
}

const PACKAGE = /^npm:((?:@[a-z0-9][\w.-]*\/)?[a-z0-9][\w.-]*)(?:@(?!\.)([\w.^~<>=|*+ -]+))?$/i;

const client = () => import('../npm/fetch-npm.js');

function npmSource(label: string): Source {
  const [, name, range] = PACKAGE.exec(label) ?? [];
  if (!name || TARBALL.test(range ?? name)) throw badSource(label, 'does not name an npm package');
  const address = { name, range, label };
  return {
    label: () => label,
    identity: `npm:${name}`,
    location: `npm:${name}`,
    name: lastPart(name),
    owner: /^@(.+)\//.exec(name)?.[1],
    version: range,
    fetch: async (options) => (await client()).fetchNpm(address, options),
    fetchRevision: async (revision, options) => (await client()).fetchNpm(address, options, revision),
    findVersions: async (options, locked) => (await client()).findNpmVersions(address, options, locked),
    atVersion: (version) => npmSource(`npm:${name}${version ? `@${version}` : ''}`),
  };
}

export const npmKind: SourceKind = (address) => (address.startsWith('npm:') ? npmSource(address) : undefined);
