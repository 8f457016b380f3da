import path from 'node:path';
import { BmadError } from '../files/errors.js';
import { relativePath } from '../files/paths.js';
import { isFolder } from '../files/probe.js';
import type { OpenSource } from './open-source.js';
import { parseSource } from './parse-source.js';
import type { Source } from './source.js';

const repositoryOf = ({ identity }: Source): string => identity.replace(/:[^:]*$/, '');

/**
 * The source that a file in `from` names. A relative path starts at the folder `base`. What comes from another machine
 * may name folders of its own repository, and none of this machine.
 */
export function namedSource(
  address: string,
  base: string,
  from: Pick<OpenSource, 'source' | 'label' | 'folder'>,
): Source {
  const isLocal = from.source.localPath !== undefined && isFolder(from.source.localPath);
  const named = parseSource(address, base);
  if (named.localPath === undefined) {
    const isSameRepository = from.source.hasCommits && repositoryOf(named) === repositoryOf(from.source);
    const version = isSameRepository && !named.version ? from.source.version : undefined;
    const isOnThisMachine = (label: string) => label.startsWith('file:');
    if (!isOnThisMachine(named.label('')) || isLocal || isOnThisMachine(from.label))
      return (version && named.atVersion?.(version)) || named;
  } else if (isLocal) {
    return named;
  }
  const isRelative = address.startsWith('.');
  const inRepository = isRelative && from.source.atFolder?.(relativePath(from.folder, path.resolve(base, address)));
  if (inRepository) return inRepository;
  throw new BmadError({
    code: 'unsafe-dependency',
    message: `${from.label} asks for ${address}, which lies outside it, on this machine`,
    hint: 'If you have that folder and trust it, add it first with `bmad add`.',
  });
}
