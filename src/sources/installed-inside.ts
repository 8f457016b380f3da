import path from 'node:path';
import { BmadError, ignoreWarnings } from '../files/errors.js';
import { isInside } from '../files/paths.js';
import { lstatIfPresent, realPath } from '../files/probe.js';
import { readWholeIndex } from '../project/installed-skills.js';
import { RECEIPT } from '../project/layout.js';
import { copiesIn } from '../project/lock/copies.js';
import type { Lock } from '../project/lock/lock.js';
import { locate, type Place } from '../project/place.js';
import { readAllRecords, readReceipt } from '../project/records.js';
import { takeSnapshot } from '../project/snapshot.js';

/** While a merge of the lock is mended, the receipt has to do. */
function recordsOf(place: Place): (Lock | undefined)[] {
  try {
    const { lock, receipt } = readAllRecords(place, ignoreWarnings);
    return [lock, receipt];
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    return [readReceipt(takeSnapshot(place), locate(place, RECEIPT), ignoreWarnings)];
  }
}

/** A local source may be a tool's own folder. These are the paths in it of what bmad has installed, which is no part of it. */
export function installedInside(place: Place, source: string): Set<string> {
  const real = realPath(source);
  const inside = readWholeIndex(place.records).skillFolders.filter((name) =>
    isInside(real, realPath(locate(place, name))),
  );
  if (!inside.length) return new Set();
  const pathOf = (name: string) =>
    path.join(realPath(locate(place, path.posix.dirname(name))), path.posix.basename(name));
  const paths = recordsOf(place).flatMap((record) =>
    (record?.modules ?? []).flatMap((module) => {
      const copies = module.skills.flatMap((skill) => copiesIn(record?.skillFolders ?? [], module, skill));
      const all = [...copies.map(({ name }) => name), ...(module.plugin ? [module.plugin.root] : [])].map(pathOf);
      // A tool's folder may have become a link to this very source, whose originals then stand where the copies did.
      const isOwn = module.source.startsWith('.') && realPath(path.resolve(place.root, module.source)) === real;
      return isOwn
        ? all.filter((file) => lstatIfPresent(file)?.isSymbolicLink() || !isOriginal(file, real, module))
        : all;
    }),
  );
  return new Set(paths);
}

const isOriginal = (file: string, source: string, { bySkill = {} }: Lock['modules'][number]): boolean =>
  Object.values(bySkill).some((record) => record.path !== undefined && path.join(source, record.path) === file);
