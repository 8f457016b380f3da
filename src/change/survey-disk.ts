import path from 'node:path';
import type { Warn } from '../files/errors.js';
import { relativePath } from '../files/paths.js';
import { listFilesBelow, lstatIfPresent, realPath } from '../files/probe.js';
import { isBelow, STATE } from '../project/layout.js';
import { leavesProject, locate, mayWrite, onDisk, type Place } from '../project/place.js';
import type { Records } from '../project/records.js';
import { skillLinks } from '../project/skill-links.js';
import type { Snapshot } from '../project/snapshot.js';
import { isFlattened, isPlainCopy } from './claim-links.js';
import { foldedName } from './folded-name.js';
import type { FileState } from './make-plan.js';
import { folderResolver, type ResolvedFolder } from './resolve-folders.js';
import type { Wanted, WantedFile } from './wanted.js';

export interface Survey {
  states: FileState[];
  linkTargets: string[];
}

/** Where case and Unicode form do not count, a file that the source renamed by those alone shows up under both names. */
function forgetCaseTwins(place: Place, states: FileState[]): void {
  const isGoing = ({ disk, wanted, behind }: FileState) => disk && !wanted && !behind;
  const going = new Map(states.filter(isGoing).map((state) => [foldedName(state.path), state]));
  const inode = ({ path: file }: FileState) => lstatIfPresent(onDisk(place, file))?.ino;
  for (const state of going.size ? states : []) {
    const twin = state.wanted && state.disk && going.get(foldedName(state.path));
    if (twin && inode(twin) === inode(state)) state.disk = undefined;
  }
}

/**
 * A file that is shared with the user is made from what its name leads to, so it is written there too. But when it has
 * to go and is itself a link, only the link goes.
 */
function sharedPath(place: Place, name: string, { content }: WantedFile): string {
  const file = locate(place, name);
  const real = content ? realPath(file) : path.join(realPath(path.dirname(file)), path.basename(file));
  return relativePath(place.root, real);
}

function warnOfWayOut(place: Place, name: string, warn: Warn): void {
  warn({
    code: 'unsafe-path',
    file: locate(place, name.split('/').slice(0, 2).join('/')),
    message: 'a link leads from here out of the project, so the files behind it are left alone',
    hint: 'Delete them by hand if they should go.',
  });
}

/** Joins wanted and recorded files with the disk. Names that lead to one file, through a link, share a state. */
export function surveyDisk(snapshot: Snapshot, wanted: Wanted, { lock, receipt }: Records, warn: Warn): Survey {
  const { place } = snapshot;
  const folders = folderResolver(place);
  const look = (file: string) => snapshot.look(onDisk(place, file));
  const states = new Map<string, FileState>();
  function stateAt(file: string, name: string, exists = true): FileState {
    const state = states.get(file) ?? { name, path: file, disk: exists ? look(file) : undefined };
    states.set(file, state);
    return state;
  }
  function stateBehind(link: Required<ResolvedFolder>['link'], file: string, name: string): FileState {
    stateAt(link.path, link.name);
    const target = link.target && link.target + path.posix.basename(name);
    return Object.assign(stateAt(file, name, false), {
      disk: target ? look(target) : undefined,
      behind: { link: link.path, target },
    });
  }

  const executable = new Set(receipt?.executable);
  const blockers = new Set<string>();
  const links = new Map(skillLinks(place, lock?.modules).map(({ name, content }) => [name, content]));
  const names = new Set([
    ...wanted.keys(),
    ...links.keys(),
    ...Object.keys(lock?.files ?? {}),
    ...Object.keys(receipt?.files ?? {}),
  ]);
  for (const name of names) {
    const file = wanted.get(name);
    const slash = name.lastIndexOf('/');
    const folder = folders.resolve(slash === -1 ? '.' : name.slice(0, slash));
    const isShared = file?.kind === 'merged';
    const where = isShared ? sharedPath(place, name, file) : folder.path + name.slice(slash + 1);
    if (!mayWrite(place, where)) {
      if (file) throw leavesProject(place, name, where);
      warnOfWayOut(place, name, warn);
      continue;
    }
    const link = isShared ? undefined : folder.link;
    const state = link ? stateBehind(link, where, name) : stateAt(where, name, isShared || folder.exists);
    // What a link leads to may have been there before bmad wrote to it.
    const losesLinked = isShared && !file.content && folder.link && !isBelow(STATE, name);
    state.wanted ??= losesLinked ? { ...file, backup: true } : file;
    const target = file?.content?.link ?? links.get(name)?.link;
    state.lock ??=
      target && isFlattened(state, target) ? state.disk?.hash : (lock?.files[name] ?? links.get(name)?.hash);
    state.receipt ??= receipt?.files[name];
    state.wasExecutable ||= executable.has(name);
    if (!file?.content || state.disk) continue;
    if (folder.blocker) blockers.add(folder.blocker);
    const below = folder.exists ? listFilesBelow(onDisk(place, where)) : [];
    for (const inner of below.map((one) => `${where}/${one}`)) {
      blockers.add(inner);
      const blocker = file.content.link ? stateAt(inner, inner) : undefined;
      if (blocker && isPlainCopy(snapshot, blocker, state)) blocker.lock = blocker.disk?.hash;
    }
  }
  for (const file of blockers) stateAt(file, file).inTheWay = true;

  const all = [...states.values()];
  forgetCaseTwins(place, all);
  return { states: all, linkTargets: [...folders.linkTargets] };
}
