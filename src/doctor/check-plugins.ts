import { readSlot } from '../change/entries/edit-values.js';
import { hashValue, MADE, parseSlot } from '../change/entries/entry.js';
import { BmadError, ignoreWarnings } from '../files/errors.js';
import { newStarts } from '../install/report/new-starts.js';
import { readPolicy } from '../overrides/config/policy.js';
import type { Lock } from '../project/lock/lock.js';
import { locate } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import { SETTINGS_FILES } from '../targets/plugins/plugin-tools.js';
import { byHand, fixable, type Symptom } from './symptom.js';

/** How the entries in the tools' settings stand against the lock. */
export function checkEntries(snapshot: Snapshot, lock: Lock | undefined): Symptom[] {
  return Object.entries(lock?.owned ?? {}).flatMap(([name, hash]) => {
    const slot = parseSlot(name);
    if (hash === MADE || !SETTINGS_FILES.includes(slot.file)) return [];
    const [file, key] = [locate(snapshot.place, slot.file), slot.at.join('.')];
    try {
      const { value } = readSlot(snapshot.bytes(file)?.toString(), slot);
      if (value === undefined) return fixable('entry-missing', file, `a plugin's entry in ${key} is missing`);
      const hint = 'It stays until the plugin changes it. `bmad install --reset` saves the file and restores it.';
      return hashValue(value) === hash
        ? []
        : byHand({ code: 'entry-edited', file, message: `${key} is not as its plugin has it`, hint });
    } catch (error) {
      if (!(error instanceof BmadError)) throw error;
      return byHand({ ...error.diagnostic, file });
    }
  });
}

/** A policy may have come after the plugin. */
export function checkStarting({ place }: Snapshot, lock: Lock | undefined): Symptom[] {
  const parts = new Set(lock ? newStarts(undefined, lock).map(({ part }) => part) : []);
  const rule = parts.size ? readPolicy(place.root, ignoreWarnings).refuseRun : undefined;
  if (!rule) return [];
  const message = `run = "refuse", and these start by themselves: ${[...parts].join(', ')}`;
  return [
    byHand({ code: 'run-refused', ...rule, message, hint: 'Add their source with --no-allow-run, or remove them.' }),
  ];
}
