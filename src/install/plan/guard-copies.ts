import path from 'node:path';
import type { Wanted } from '../../change/wanted.js';
import { contentOf } from '../../files/content.js';
import { guardPattern, withGuards } from '../../files/git/guard-pattern.js';
import { ancestors } from '../../files/paths.js';
import { lstatIfPresent } from '../../files/probe.js';
import type { Receipt } from '../../project/lock/lock.js';
import { locate, pathOf } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';

const NAME = '.gitignore';

/**
 * Until there is a repository, the project's .gitignore lists the copies that hold personal text, so that a first commit
 * cannot take them. From then on git's own exclude list does that.
 */
export function guardCopies(snapshot: Snapshot, { personal = {}, skillFolders }: Receipt, wanted: Wanted): Wanted {
  const { place } = snapshot;
  const file = locate(place, NAME);
  const disk = place.global ? undefined : snapshot.look(file);
  if (place.global || disk?.isLink || wanted.has(NAME)) return new Map();
  const isInRepository = ancestors(place.root).some((folder) => lstatIfPresent(path.join(folder, '.git')));
  const names = isInRepository ? [] : Object.values(personal).flatMap(({ files }) => Object.keys(files));
  const before = (disk && snapshot.bytes(file)) || Buffer.alloc(0);
  // A skill's link may still stand where this run puts the copy.
  const pathAfterRun = (name: string) => {
    const folder = skillFolders.find((one) => name.startsWith(`${one}/`));
    return folder ? pathOf(place, folder) + name.slice(folder.length) : pathOf(place, name);
  };
  const lines = names.map((name) => guardPattern(pathAfterRun(name)));
  const after = withGuards(before, ' until its next run in a repository', lines);
  if (after.equals(before)) return new Map();
  return new Map([[NAME, { kind: 'merged', content: after.length ? contentOf(after) : undefined }]]);
}
