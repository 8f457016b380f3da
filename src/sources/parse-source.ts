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

/** In `https://a?@b/` or `ssh://a%2F@b/`, programs disagree on whether the host is `a` or `b`. */
const UNCLEAR_HOST = /^([\w+]+:)+\/\/[^/]*[?#\\[][^/]*@|^(?!https?:|git\+https?:)[\w+]+:\/\/[^/]*%(2f|5b|40)/i;

function readAddress(address: string, base: string): Source | undefined {
  if (!address || address.startsWith('-') || /[^ -~\xa0-\uffff]/.test(address) || UNCLEAR_HOST.test(address))
    return undefined;
  for (const kind of KINDS) {
    const source = kind(address, base);
    if (source) return source;
  }
  return undefined;
}

/** Reads a source as a person types it or as the lock holds it. A relative path starts at `base`. */
export function parseSource(typed: string, base: string): Source {
  const source = readAddress(typed.trim(), base);
  // The lock will hold the label, so an address whose label would be read as something else is refused now.
  const label = source?.location && source.label(base);
  if (source && (!label || readAddress(label.trim(), base)?.label(base) === label)) return source;
  throw badSource(typed.trim(), 'is not a source');
}

/** A label as people write it into a project file. */
export function shortAddress(label: string, root: string): string {
  const short = label.replace(/^https:\/\/github\.com\//, 'github:');
  return readAddress(short, root)?.label(root) === label ? short : label;
}
