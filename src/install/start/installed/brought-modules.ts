import type { Lock, LockedModule } from '../../../project/lock/lock.js';
import type { Place } from '../../../project/place.js';
import { parseSource } from '../../../sources/parse-source.js';
import { ifReadable, installedDefinition } from './installed-definition.js';

/** The sources that an address in a module's dependencies may mean. A relative one may lead to a module of the same source. */
function labelsOf(address: string, { source }: LockedModule, { root }: Place): (string | undefined)[] {
  if (!address.startsWith('.')) return [parseSource(address, root).label(root)];
  const own = parseSource(source, root);
  return [source, (own.localPath ? parseSource(address, own.localPath) : own.atFolder?.(address))?.label(root)];
}

/**
 * A lock from before the project file does not say why a module is there. These are the ones that stand exactly where
 * another module's `dependencies` say, and so came with it. Any other may have been asked for.
 */
export function broughtModules(place: Place, lock: Lock | undefined): string[] {
  if (!lock || lock.wishes) return [];
  return lock.modules.flatMap((module) => {
    const { sourcedDependencies = [] } = module.dependencies ? installedDefinition(place, module) : {};
    const isDeclared = ({ code, source }: LockedModule) =>
      sourcedDependencies.some(
        (one) =>
          (one.code ?? code) === code && ifReadable(() => labelsOf(one.address, module, place))?.includes(source),
      );
    const isUntouched = ({ exclude, bySkill = {} }: LockedModule) =>
      !exclude && !Object.values(bySkill).some(({ renamedFrom }) => renamedFrom);
    return lock.modules.flatMap((other) =>
      module.dependencies?.includes(other.code) && isDeclared(other) && isUntouched(other) ? other.code : [],
    );
  });
}
