import type { Wanted } from '../../change/wanted.js';
import type { Warn } from '../../files/errors.js';
import { isFile } from '../../files/probe.js';
import { chosenFolders } from '../../project/chosen-folders.js';
import { isBelow } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { locate, managedNames } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import type { Start } from '../start/find-start.js';

/**
 * A tool's path can be any folder, and nobody reads a lock in a review. So the lock alone makes no file there ours: the
 * project file or this checkout's receipt has to name the folder too. And a file goes only from a folder that is a skill.
 */
export function withoutDoubtfulClaims(start: Start, records: Records, wanted: Wanted, warn: Warn): Records {
  const { snapshot, projectFile, baselines } = start;
  const { place } = snapshot;
  const layers = [projectFile?.wishes, records.receipt, ...baselines.next.map(({ record }) => record.wishes)];
  const vouched = layers.flatMap((layer) => chosenFolders(layer?.tools));
  const isToolsOwn = managedNames(place);

  function without<Record extends Lock>(record: Record | undefined): Record | undefined {
    const folders = chosenFolders(record?.tools);
    if (!record || !folders.length) return record;
    const isSure = ([name, hash]: [string, string]) => {
      const folder = folders.find((one) => isBelow(one, name));
      const disk = folder === undefined || isToolsOwn(name) ? undefined : snapshot.look(locate(place, name));
      if (folder === undefined || !disk || disk.hash === wanted.get(name)?.content?.hash) return true;
      const skill = `${folder}/${name.slice(folder.length + 1).split('/')[0]}`;
      if (vouched.includes(folder) && (wanted.has(name) || isFile(locate(place, `${skill}/SKILL.md`)))) return true;
      if (!wanted.has(name) && disk.hash === hash)
        warn({
          code: 'doubtful-claim',
          file: locate(place, skill),
          message: 'only the lock says that bmad installed this, so it is left alone',
          hint: 'Delete it by hand if it should go.',
        });
      return false;
    };
    return { ...record, files: Object.fromEntries(Object.entries(record.files).filter(isSure)) };
  }
  return { ...records, lock: without(records.lock), receipt: without(records.receipt) };
}

/** A tool's folder may have become a link to the folder of a linked entry. What was on record there is an original now. */
export function withoutOriginals({ lock, receipt, ...records }: Records, next: Lock): Records {
  const originals = next.modules.flatMap(({ placements = {} }) =>
    Object.entries(placements).flatMap(([skill, { holders = [] }]) => holders.map((folder) => `${folder}/${skill}`)),
  );
  const without = <Record extends Lock>(record: Record | undefined): Record | undefined => {
    if (!record || !originals.length) return record;
    const others = Object.entries(record.files).filter(([name]) => !originals.some((one) => isBelow(one, name)));
    return { ...record, files: Object.fromEntries(others) };
  };
  return { ...records, lock: without(lock), receipt: without(receipt) };
}
