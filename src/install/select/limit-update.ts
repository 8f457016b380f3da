import { UsageError } from '../../files/errors.js';
import { suggest } from '../../files/nearest.js';
import type { Lock, LockedModule } from '../../project/lock.js';
import type { Place } from '../../project/place.js';
import { findChangedSources } from './find-changed-sources.js';
import type { Selection } from './selection.js';

/** The reason for holding a module that is no failure. */
export const NOT_NAMED = 'not-named';

const ownNames = ({ code, extensions = [] }: LockedModule) => [code, ...extensions.map(({ name }) => name)];

/** A module's or an extension's name comes before a skill's. */
function moduleNamed(name: string, { modules }: Lock): string {
  const found =
    modules.find((module) => ownNames(module).includes(name)) ?? modules.find(({ skills }) => skills.includes(name));
  if (found) return found.code;
  const names = [...modules.flatMap(ownNames), ...modules.flatMap(({ skills }) => skills)];
  const hint = suggest(name, names, '`bmad status` shows the modules.');
  throw new UsageError({ code: 'unknown-module', message: `no installed module or skill is called "${name}"`, hint });
}

/** For `update NAME…`: every other module stays as the lock has it. A local source has no locked revision to read, so one that has changed is held as it is installed. */
export async function limitUpdate(selection: Selection, names: string[], lock: Lock, place: Place): Promise<void> {
  const named = names.map((name) => moduleNamed(name, lock));
  const others = lock.modules.filter(({ code }) => !named.includes(code));
  const changed = await findChangedSources(place, lock, { modules: others });
  for (const { code } of others) {
    const selected = selection.get(code);
    if (!selected) continue;
    selected.stays = true;
    if (selected.recorded && changed.some((source) => source.code === code))
      selected.held = { code: NOT_NAMED, message: `${code} is not among the modules to update` };
  }
}
