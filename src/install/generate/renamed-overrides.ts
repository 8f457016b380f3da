import type { Wanted } from '../../change/wanted.js';
import { hashBytes } from '../../files/content.js';
import type { Diagnostic } from '../../files/errors.js';
import { currentNames } from '../../modules/current-names.js';
import type { Module } from '../../modules/module.js';
import { teamOverride, userOverride } from '../../project/layout.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';

/** The old and the new name of each override file and overlay that a skill may have. */
function overrideNames(snapshot: Snapshot, from: string, to: string): [string, string][] {
  return [teamOverride, userOverride].flatMap((nameOf): [string, string][] => {
    const [oldFolder, newFolder] = [nameOf(from).replace(/\.toml$/, ''), nameOf(to).replace(/\.toml$/, '')];
    const overlays = snapshot.filesBelow(locate(snapshot.place, oldFolder));
    return [
      [nameOf(from), nameOf(to)],
      ...overlays.map((file): [string, string] => [`${oldFolder}/${file}`, `${newFolder}/${file}`]),
    ];
  });
}

/** Moves the overrides of each renamed skill to its new name, and says so. */
export function wantRenamedOverrides(wanted: Wanted, snapshot: Snapshot, modules: readonly Module[]): Diagnostic[] {
  const { place } = snapshot;
  const notes: Diagnostic[] = [];
  for (const [from, to] of currentNames(modules)) {
    for (const [oldName, newName] of /^[\w-]+$/.test(from) ? overrideNames(snapshot, from, to) : []) {
      const file = locate(place, oldName);
      const bytes = snapshot.bytes(file);
      if (!bytes) continue;
      const cause = `${from} is now called ${to}`;
      if (wanted.has(newName) || snapshot.look(locate(place, newName)) || snapshot.look(file)?.isLink) {
        notes.push({
          code: 'override-not-moved',
          file,
          message: `${cause}, so this override is not read`,
          hint: `Merge it into ${newName} by hand.`,
        });
        continue;
      }
      wanted.set(newName, {
        kind: 'merged',
        content: { ...hashBytes(bytes), executable: snapshot.isExecutable(file), from: file, verbatim: true },
      });
      wanted.set(oldName, { kind: 'merged' });
      notes.push({ code: 'override-moved', message: `${cause}, so ${oldName} becomes ${newName}` });
    }
  }
  return notes;
}
