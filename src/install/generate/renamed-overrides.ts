import type { Wanted } from '../../change/wanted.js';
import { hashFile } from '../../files/content.js';
import type { Diagnostic } from '../../files/errors.js';
import { isFile, lstatIfPresent } from '../../files/probe.js';
import type { Module } from '../../modules/module.js';
import { teamOverride, userOverride } from '../../project/layout.js';
import { locate, type Place } from '../../project/place.js';

/** Moves the overrides of each renamed skill to its new name, and says so. */
export function wantRenamedOverrides(wanted: Wanted, place: Place, modules: readonly Module[]): Diagnostic[] {
  const skills = new Map(modules.flatMap((module) => module.skills).map((skill) => [skill.name, skill]));
  const renames = new Map(modules.flatMap(({ renamed }) => renamed).map(({ from, to }) => [from, to]));
  const isReal = (name: string) => skills.has(name) && !skills.get(name)?.shim;
  const notes: Diagnostic[] = [];
  for (const from of [...renames.keys()].filter((name) => /^[\w-]+$/.test(name) && !isReal(name))) {
    let to = from;
    for (let hops = 0; hops < renames.size && !isReal(to); hops++) to = renames.get(to) ?? to;
    for (const nameOf of isReal(to) ? [teamOverride, userOverride] : []) {
      const [oldName, newName] = [nameOf(from), nameOf(to)];
      const file = locate(place, oldName);
      if (!isFile(file)) continue;
      const cause = `${from} is now called ${to}`;
      if (wanted.has(newName) || lstatIfPresent(locate(place, newName)) || lstatIfPresent(file)?.isSymbolicLink()) {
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
        content: { ...hashFile(file), executable: false, from: file, verbatim: true },
      });
      wanted.set(oldName, { kind: 'merged' });
      notes.push({ code: 'override-moved', message: `${cause}, so ${oldName} becomes ${newName}` });
    }
  }
  return notes;
}
