import { BmadError } from '../../../files/errors.js';
import { type Origin, UNKNOWN_SOURCE } from '../../../project/lock/lock.js';
import type { Place } from '../../../project/place.js';
import { localLabel } from '../../../sources/kinds/local.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { OldInstall } from './find-old-install.js';

type Entry = OldInstall['modules'][number];

const IN_OUR_LIBRARY = ['core', 'bmm', 'bmb'];

function gitOrigin(address: string, { sha, channel, version }: Entry, { root }: Place): Origin {
  const given = parseSource(address, root);
  if (!given.hasCommits) return { source: given.label(root) };
  const tag = version && /^v?\d/.test(version) ? version : undefined;
  const source = channel === 'pinned' && given.followsChannel ? (given.atVersion?.(tag ?? sha) ?? given) : given;
  const follows = source.followsChannel && (channel === 'stable' || channel === 'next');
  return {
    source: source.label(root),
    channel: follows ? channel : undefined,
    resolved: sha,
    ref: channel === 'next' ? undefined : (source.version ?? tag),
    pinned: channel === 'pinned' || undefined,
  };
}

/** Where a module of a bmad-method project came from, as far as its manifest entry tells. */
export function oldOrigin(old: OldInstall, entry: Entry, place: Place): Origin {
  const { name, source, localPath, rawSource, repoUrl, npmPackage, sha, version } = entry;
  if (old.isEarly && (!localPath || IN_OUR_LIBRARY.includes(name)))
    return { source: IN_OUR_LIBRARY.includes(name) ? 'bundled' : UNKNOWN_SOURCE };
  if (source === 'built-in' || (name === 'core' && !source)) {
    return { source: `npm:bmad-method@${old.version}`, pinned: true };
  }
  try {
    if (localPath) return { source: localLabel(localPath, place.root) };
    if (npmPackage && version && !sha) return { source: parseSource(`npm:${npmPackage}@${version}`, '').label('') };
    const address = rawSource ?? repoUrl;
    if (address) return gitOrigin(address, entry, place);
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
  }
  return { source: UNKNOWN_SOURCE };
}
