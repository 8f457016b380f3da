import path from 'node:path';
import type { Change, Plan } from '../../change/make-plan.js';
import { BmadError, type Diagnostic, ignoreWarnings } from '../../files/errors.js';
import { readContentToml } from '../../files/formats/read-content-toml.js';
import { reportChangedDefaults } from '../../overrides/check/changed-defaults.js';
import { overrideFiles, readLayers } from '../../overrides/layers/layers.js';
import { onDisk, type Place } from '../../project/place.js';

function notesFor(place: Place, skill: string, change: Change): Diagnostic[] {
  const notes: Diagnostic[] = [];
  try {
    const overrides = readLayers(overrideFiles(place.global ? undefined : place.root, skill), ignoreWarnings);
    if (!overrides.length) return [];
    const before = readContentToml({ from: onDisk(place, change.path) }).table;
    const after = readContentToml(change.content ?? {}).table;
    for (const layer of overrides) reportChangedDefaults(before, after, layer, (note) => notes.push(note));
  } catch (error) {
    // A file that does not parse is reported by the check of the overrides, and must not stop an update.
    if (!(error instanceof BmadError)) throw error;
  }
  return notes;
}

/** Says where a plan changes or drops a default that someone overrides. An edited file is no witness of the old default. */
export function noteChangedDefaults(place: Place, { changes }: Plan): Diagnostic[] {
  const replaced = changes.filter(
    ({ action, name, backup }) => action === 'replace' && !backup && name.endsWith('/customize.toml'),
  );
  const bySkill = new Map(replaced.map((change) => [path.posix.basename(path.posix.dirname(change.name)), change]));
  return [...bySkill].flatMap(([skill, change]) => notesFor(place, skill, change));
}
