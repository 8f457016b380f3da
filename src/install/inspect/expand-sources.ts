import { UsageError } from '../../files/errors.js';
import { type Lock, UNKNOWN_SOURCE } from '../../project/lock/lock.js';
import { WEB_URL } from '../../sources/address.js';
import { parseSource } from '../../sources/parse-source.js';

/** A marketplace can give a hundred modules, so its address stands for all of them. Any other name stays as it is. */
export function expandSources(names: string[], readLock: () => Lock | undefined, root: string, cwd: string): string[] {
  return names.flatMap((name) => {
    if (!/[/\\]|^npm:/.test(name)) return name;
    // A URL that turned out to be an archive was recorded with a mark.
    const meanings = WEB_URL.test(name) ? [name, `archive:${name}`] : [name];
    const identities = meanings.map((address) => parseSource(address, cwd).identity);
    const isIt = (label?: string) =>
      label && label !== UNKNOWN_SOURCE && identities.includes(parseSource(label, root).identity);
    const lock = readLock();
    const baseline = lock?.baselines?.find(({ source }) => isIt(source));
    if (baseline) return baseline.name;
    const codes = lock?.modules.flatMap(({ code, source, listing, extensions = [] }) =>
      isIt(source) || isIt(listing?.marketplace)
        ? code
        : extensions.flatMap((part) => (isIt(part.source) ? part.name : [])),
    );
    if (codes?.length) return codes;
    const hint = '`bmad status` shows the source of each module.';
    throw new UsageError({ code: 'unknown-skill', message: `nothing is installed from ${name}`, hint });
  });
}
