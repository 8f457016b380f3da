import { BmadError, ignoreWarnings } from '../../../files/errors.js';
import { isFile } from '../../../files/probe.js';
import type { Definition } from '../../../modules/module.js';
import { readDefinitionSource, toDefinition } from '../../../modules/read-definition.js';
import { moduleDefinition, registrationName } from '../../../project/layout.js';
import type { LockedModule } from '../../../project/lock/lock.js';
import { locate, type Place } from '../../../project/place.js';
import type { RegisteredModule } from '../../../project/registrations.js';

/** What is installed was readable once. If it no longer is, the next place to look stands in. */
export function ifReadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}

/** A module's definition from the copy in `_bmad/<code>/`, for work that does not need its source. */
export function installedDefinition(place: Place, { code, name, version }: LockedModule): Definition {
  const file = locate(place, moduleDefinition(code));
  const define = (data: object) =>
    toDefinition({ file, data: { ...data, code, name, module_version: version } }, ignoreWarnings);
  return (isFile(file) && ifReadable(() => define(readDefinitionSource(file, ignoreWarnings).data))) || define({});
}

export function registeredDefinition({ code, data }: RegisteredModule): Definition {
  return toDefinition({ file: registrationName(code), data }, ignoreWarnings);
}
