import path from 'node:path';
import { type Lock, STALE_HASH } from '../../project/lock/lock.js';
import { locate } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import { skillLinks } from '../../project/skill-links.js';
import type { Snapshot } from '../../project/snapshot.js';

/** What each linked skill should be on this disk: its link, or, where the last run made a copy, what the original holds now. */
export function linkedHashes(
  { place, look }: Snapshot,
  { lock, receipt }: Records & { lock: Lock },
): [string, string][] {
  const links = skillLinks(place, lock.modules);
  const written = links.length ? Object.entries(receipt?.files ?? {}) : [];
  return links.flatMap(({ skill, name, original, content }): [string, string][] => {
    const copy = written.filter(([file]) => file.startsWith(`${name}/`));
    // The user layer's lock has the hashes of its copies.
    if (lock.files[`${name}/SKILL.md`]) return [];
    if (!copy.length || look(locate(place, name))?.hash === content.hash) return [[name, content.hash]];
    return copy.map(([file, hash]) => {
      const now = look(path.join(original, file.slice(name.length + 1)))?.hash ?? '';
      const madeFrom = receipt?.personal?.[skill]?.files[file] ?? hash;
      return [file, now === madeFrom ? hash : STALE_HASH];
    });
  });
}
