import { ARCHIVE, badSource, lastPart, withoutCredentials, withoutVersion } from '../address.js';
import type { Source, SourceKind } from '../source.js';

export interface NpmAddress {
  /** A package's name, or the URL of a tarball. */
  name: string;
  range?: string;
  label: string;
}

const PACKAGE = /^npm:((?:@[a-z0-9][\w.-]*\/)?[a-z0-9][\w.-]*)(?:@(?!\.)([\w.^~<>=|*+ -]+))?$/i;

const client = () => import('../npm/fetch-npm.js');

function fetchedByNpm(address: NpmAddress): Pick<Source, 'label' | 'fetch' | 'fetchRevision'> {
  return {
    label: () => address.label,
    fetch: async (options) => (await client()).fetchNpm(address, options),
    fetchRevision: async (revision, options) => (await client()).fetchNpm(address, options, revision),
  };
}

function npmSource(label: string): Source {
  const [, name, range] = PACKAGE.exec(label) ?? [];
  if (!name || ARCHIVE.test(range ?? name)) throw badSource(label, 'does not name an npm package');
  const address = { name, range, label };
  return {
    ...fetchedByNpm(address),
    identity: `npm:${name}`,
    name: lastPart(name),
    owner: /^@(.+)\//.exec(name)?.[1],
    version: range,
    findVersions: async (options) => (await client()).findNpmVersions(address, options),
    atVersion: (version) => npmSource(`npm:${name}${version ? `@${version}` : ''}`),
  };
}

export const npmKind: SourceKind = (address) => {
  if (address.startsWith('npm:')) return npmSource(address);
  if (!ARCHIVE.test(address.replace(/\?.*/, '')) || !/^https?:\/\//.test(address)) return undefined;
  const label = withoutCredentials(address);
  const identity = withoutVersion(label);
  return { ...fetchedByNpm({ name: address, label }), identity, name: lastPart(identity) };
};
