import { UsageError } from '../../../files/errors.js';
import { type Lock, UNKNOWN_SOURCE } from '../../../project/lock/lock.js';
import { parseSource } from '../../../sources/parse-source.js';

/** A marketplace can give a hundred modules, so its address stands for all of them. Any other name stays as it is. */
export function expandSources(names: string[], readLock: () => Lock | undefined, root: string, cwd: string): string[] {
  return names.flatMap((name) => {
    if (!/[/\\]|^npm:/.test(name)) return name;
    const { identity } = parseSource(name, cwd);
    const isIt = (label?: string) =>
      label && label !== UNKNOWN_SOURCE && parseSource(label, root).identity === identity;
    const codes = readLock()?.modules.flatMap(({ code, source, listing, extensions = [] }) =>
      isIt(source) || isIt(listing?.marketplace)
        ? code
        : extensions.flatMap((part) => (isIt(part.source) ? part.name : [])),
    );
    if (codes?.length) return codes;
    const hint = '`bmad status` shows the source of each module.';
    throw new UsageError({ code: 'unknown-skill', message: `nothing is installed from ${name}`, hint });
  });
}
