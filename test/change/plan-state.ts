import { makePlan } from '../../src/change/make-plan.js';

const content = (hash, executable = false) => ({ hash, rawHash: hash, executable, text: hash });

/**
 * The state of one file in a line, with letters for hashes: `file('x', { wanted: 'B', lock: 'A', disk: 'A' })`.
 * The receipt is the lock unless it is given, and `null` leaves it out.
 */
export function file(path, { wanted, kind = 'owned', backup, runs, lock, receipt = lock, disk, ...rest } = {}) {
  return {
    name: path,
    path,
    wanted: wanted || kind === 'merged' ? { kind, content: wanted && content(wanted, runs), backup } : undefined,
    lock,
    receipt: receipt ?? undefined,
    disk: typeof disk === 'string' ? { hash: disk, executable: false } : disk,
    ...rest,
  };
}

/** A link in place of the folder `path`, and the files behind it by name. */
export function link(path, target, files, own = {}) {
  const behind = Object.entries(files).map(([name, state]) =>
    file(`${path}/${name}`, { ...state, behind: { link: path, target: `${target}/${name}` } }),
  );
  return [file(path, { disk: 'link', ...own }), ...behind];
}

/** What the plan does to each path, in words. A path that it leaves alone is not there. */
export function outcome(states, options = {}) {
  const { changes, kept, conflicts } = makePlan([states].flat(2), { backupFolder: 'backups', ...options });
  return Object.fromEntries([
    ...changes.map(({ path, action, backup }) => [path, backup ? `save, ${action}` : action]),
    ...kept.map(({ path }) => [path, 'keep']),
    ...conflicts.map((name) => [name, 'conflict']),
  ]);
}
