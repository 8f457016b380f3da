import { carryOut, refuseConflicts } from '../change/apply/carry-out.js';
import type { Listener } from '../change/listener.js';
import type { EditableLayer } from '../overrides/edit/override-draft.js';
import { overrideFiles } from '../overrides/layers/layers.js';
import type { SkillLocation } from '../overrides/locate-skill.js';
import type { Place } from '../project/place.js';
import { type Snapshot, takeSnapshot } from '../project/snapshot.js';
import { globalPlace } from '../targets/places.js';
import { type Edit, type PlannedOverride, planOverride, planWrites } from './plan-override.js';

export interface OverrideRun {
  command: string;
  place: Place;
  location: SkillLocation;
  layer: EditableLayer;
  edit: Edit;
  dryRun?: boolean;
}

/**
 * Writes an override and the skill's copies in one run, which `rollback` undoes whole. A file of the home layer belongs
 * to the home folder and its mutex. So from a project that is two runs, and the override is safe before the second.
 */
export async function saveOverride(
  { command, place, location, layer, edit, dryRun }: OverrideRun,
  listener: Listener,
): Promise<PlannedOverride> {
  const prepare = (snapshot: Snapshot) => planOverride(snapshot, location, layer, edit, listener);
  const options = { ...listener, command };
  if (!dryRun && (layer !== 'home' || place.global)) return carryOut(place, prepare, options);
  async function preview(): Promise<PlannedOverride> {
    const planned = await prepare(takeSnapshot(place));
    refuseConflicts(place, planned.plan);
    return planned;
  }
  if (dryRun) return preview();

  async function prepareHome(snapshot: Snapshot) {
    for (const { file } of overrideFiles(undefined, location.name)) snapshot.bytes(file);
    const inProject = await preview();
    return { inProject, ...(await planWrites(snapshot, { ...inProject.writes, reset: [] }, listener)) };
  }
  const { inProject } = await carryOut(globalPlace(), prepareHome, options);
  const following = { ...inProject.writes, files: new Map() };
  return { ...inProject, ...(await carryOut(place, (snapshot) => planWrites(snapshot, following, listener), options)) };
}
