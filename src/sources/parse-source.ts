import { badSource } from './address.js';
import { archiveUrlKind } from './kinds/archive-url.js';
import { bundledKind } from './kinds/bundled.js';
import { gitKind } from './kinds/git.js';
import { localKind } from './kinds/local.js';
import { npmKind } from './kinds/npm.js';
import { siteKind } from './kinds/site.js';
import type { Source, SourceKind } from './source.js';

export type { Source };

/** The first kind that knows an address reads it. */
const KINDS: SourceKind[] = [bundledKind, npmKind, archiveUrlKind, siteKind, gitKind, localKind];

/** Reads a source as a person types it or as the lock holds it. A relative path starts at `base`. */
export function parseSource(typed: string, base: string): Source {
  const address = typed.trim();
  const isPossible = address && !address.startsWith('-') && !/\p{Cc}/u.test(address);
  for (const kind of isPossible ? KINDS : []) {
    const source = kind(address, base);
    if (source) return source;
  }
  throw badSource(address, 'is not a source');
}
