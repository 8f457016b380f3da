import { BmadError, ignoreWarnings } from '../files/errors.js';
import { isRecord } from '../files/values.js';
import { parseRecord } from './formats.js';
import { registrationName } from './layout.js';
import type { LockedModule, ViewHashes } from './lock/lock.js';
import { isModuleRecord } from './lock/lock-schema.js';
import { isModuleCode } from './names.js';
import { locate } from './place.js';
import type { Snapshot } from './snapshot.js';

/** The lock's counterpart for a module whose skills came some other way: what `register` wrote for it. */
export interface RegisteredModule extends LockedModule {
  format: number;
  /** Its module.yaml. */
  data: Record<string, unknown>;
  teamView: ViewHashes;
}

export function readRegistrations(snapshot: Snapshot): RegisteredModule[] {
  const { place } = snapshot;
  return snapshot.list(place.records).flatMap((code) => {
    const file = locate(place, registrationName(code));
    const text = isModuleCode(code) ? snapshot.text(file, ignoreWarnings) : undefined;
    if (text === undefined) return [];
    const hint = 'Delete this file and register the module again.';
    const data = parseRecord('registration', text, file, hint);
    if (
      isRecord(data) &&
      isModuleRecord(data) &&
      data.code === code &&
      isRecord(data.data) &&
      isRecord(data.teamView)
    ) {
      return data as unknown as RegisteredModule;
    }
    throw new BmadError({ code: 'bad-registration', file, message: 'this record is damaged', hint });
  });
}

export function teamViewOf(registrations: readonly RegisteredModule[]): ViewHashes {
  return Object.assign({}, ...registrations.map(({ teamView }) => teamView));
}
