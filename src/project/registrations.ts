import { BmadError, ignoreWarnings } from '../files/errors.js';
import { listFolder } from '../files/probe.js';
import { readTextIfPresent } from '../files/read-text.js';
import { isRecord } from '../files/values.js';
import { registrationName } from './layout.js';
import { type Baselines, isModuleRecord, type LockedModule, parseRecord } from './lock.js';
import { isModuleCode } from './names.js';
import { locate, type Place } from './place.js';

/** The lock's counterpart for a module whose skills came some other way: what `register` wrote for it. */
export interface RegisteredModule extends LockedModule {
  format: number;
  /** Its module.yaml. */
  data: Record<string, unknown>;
  teamView: Baselines;
}

export function readRegistrations(place: Place): RegisteredModule[] {
  return listFolder(place.records).flatMap(({ name: code }) => {
    const file = locate(place, registrationName(code));
    const text = isModuleCode(code) ? readTextIfPresent(file, ignoreWarnings) : undefined;
    if (text === undefined) return [];
    const hint = 'Delete this file and register the module again.';
    const data = parseRecord(text, file, hint);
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

export function teamViewOf(registrations: readonly RegisteredModule[]): Baselines {
  return Object.assign({}, ...registrations.map(({ teamView }) => teamView));
}
