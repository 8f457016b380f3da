import path from 'node:path';
import type { Plan } from '../../change/make-plan.js';
import { exactText } from '../../files/content.js';
import { BmadError, type Warn } from '../../files/errors.js';
import { findConflict } from '../../files/find-conflict.js';
import { isInside } from '../../files/paths.js';
import { isFile } from '../../files/probe.js';
import { moduleFolder } from '../../project/layout.js';
import { locate, onDisk, type Place } from '../../project/place.js';
import type { PlannedModule } from '../gather/assemble-modules.js';
import type { Steps } from './plan-changes.js';

const textAt = (from: string): string | undefined => (isFile(from) ? exactText({ from }) : undefined);

/** A module that is held is made of its installed files. After a merge, those may be what git left. */
function refuseHeld(place: Place, { definition, skills, held }: PlannedModule, { outputs: { lock } }: Steps): void {
  const folders = lock.skillFolders.flatMap((folder) => skills.map(({ name }) => `${folder}/${name}`));
  const isOwn = (name: string) => [moduleFolder(definition.code), ...folders].some((own) => name.startsWith(`${own}/`));
  for (const file of Object.keys(lock.files)
    .filter(isOwn)
    .map((name) => locate(place, name))) {
    if (!held || !findConflict(textAt(file), file, { inCode: true })) continue;
    throw new BmadError({
      ...held,
      message: `${held.message}, so ${path.relative(place.root, file)} cannot be written anew, and it holds git conflict markers`,
      hint: `Nothing was changed. ${held.hint ?? ''}`.trim(),
    });
  }
}

/** A source that lies in the project is merged with it. Only what is new to the lock is read. */
function refuseSources(place: Place, { start, gathered }: Steps): void {
  const locked = new Set(Object.values(start.records.lock?.files ?? {}));
  const modules = gathered.source.modules.filter(({ held, origin }) => !held && /^\.(\/|$)/.test(origin.source));
  for (const { files } of modules.flatMap((module) => [module, ...module.skills])) {
    for (const { from, hash } of files.values()) {
      const isOwn = from && !locked.has(hash) && isInside(place.root, from) && !from.includes('node_modules');
      const conflict = isOwn && findConflict(textAt(from), from);
      if (conflict)
        throw new BmadError({
          ...conflict,
          hint: `Nothing was changed. ${conflict.hint} If they are meant, add --force.`,
        });
    }
  }
}

/** Git's conflict markers never go on record. In a hand edit they are the person's to settle, and are named. */
export function checkMarkers(steps: Steps, { kept, changes }: Plan, warn: Warn): void {
  const { place } = steps.start.snapshot;
  for (const module of steps.start.records.merged ? steps.gathered.modules : [])
    if (module.held) refuseHeld(place, module, steps);
  if (changes.length && !steps.intent.options.force) refuseSources(place, steps);
  for (const file of kept.map((edit) => onDisk(place, edit.path))) {
    const conflict = findConflict(textAt(file), file);
    if (conflict) warn(conflict);
  }
}
