import { UsageError } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import type { Place } from '../../project/place.js';
import type { SelectedModule, Selection } from '../gather/selection.js';

/** The reason for holding a module that is no failure. */
export const NOT_NAMED = 'not-named';

const ownNames = ({ code, extensions = [] }: LockedModule) => [code, ...extensions.map(({ name }) => name)];

/** A module's or an extension's name comes before a skill's. */
function moduleNamed(name: string, { modules }: Lock, { global }: Place): string {
  const found =
    modules.find((module) => ownNames(module).includes(name)) ?? modules.find(({ skills }) => skills.includes(name));
  if (found) return found.code;
  const names = [...modules.flatMap(ownNames), ...modules.flatMap(({ skills }) => skills)];
  const hint = suggest(name, names, `\`bmad status${global ? ' --global' : ''}\` shows the modules.`);
  throw new UsageError({ code: 'unknown-module', message: `no installed module or skill is called "${name}"`, hint });
}

/** For `update NAME…`: every other module stays at the revision that the lock has. */
export function limitUpdate(selection: Selection, names: string[], lock: Lock, place: Place): void {
  const named = names.map((name) => moduleNamed(name, lock, place));
  for (const { code } of lock.modules) {
    const selected = selection.get(code);
    if (selected && !named.includes(code)) selected.stays = true;
  }
}

/** A local source has no locked revision to stay at, so if it has `changed`, its module is held as it is installed. */
export function holdUnnamed(selected: SelectedModule[], changed: string[]): void {
  for (const module of selected.filter(({ code, stays, recorded }) => stays && recorded && changed.includes(code))) {
    module.held = { code: NOT_NAMED, message: `${module.code} is not among the modules to update` };
  }
}
