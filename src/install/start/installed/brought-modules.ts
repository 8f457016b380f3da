import type { Lock, LockedModule } from '../../../project/lock/lock.js';
import type { Place } from '../../../project/place.js';
import { parseSource } from '../../../sources/parse-source.js';
import { ifReadable, installedDefinition } from './installed-definition.js';

/**
 * A lock from before the project file does not say why a module is there. These are the ones that stand exactly where
 * another module's `dependencies` say, and so came with it. Any other may have been asked for.
 */
export function broughtModules(place: Place, lock: Lock | undefined): string[] {
  if (!lock || lock.wishes) return [];
  return lock.modules.flatMap((module) => {
    const { sourcedDependencies = [] } = module.dependencies ? installedDefinition(place, module) : {};
    const isDeclared = ({ code, source }: LockedModule) =>
      sourcedDependencies.some((dependency) => {
        if ((dependency.code ?? code) !== code) return false;
        return dependency.address.startsWith('.')
          ? source === module.source
          : source === ifReadable(() => parseSource(dependency.address, place.root).label(place.root));
      });
    const isUntouched = ({ exclude, bySkill = {} }: LockedModule) =>
      !exclude && !Object.values(bySkill).some(({ renamedFrom }) => renamedFrom);
    return lock.modules.flatMap((other) =>
      module.dependencies?.includes(other.code) && isDeclared(other) && isUntouched(other) ? other.code : [],
    );
  });
}
