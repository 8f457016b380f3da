import type { Content } from '../files/content.js';
import type { WantedFile } from './wanted.js';

/** All that is known of one file: what is wanted, what is recorded and what is on disk. */
export interface FileState {
  name: string;
  path: string;
  wanted?: WantedFile;
  lock?: string;
  receipt?: string;
  /** Whether git brings changes to this file, in which case the lock says what an edit started from. */
  tracked?: boolean;
  wasExecutable?: boolean;
  /** `executable` is unknown where the system has no run bits. */
  disk?: { hash: string; executable?: boolean };
  /** It stands where a wanted file needs a folder, or in a folder that stands where a file is wanted. */
  inTheWay?: boolean;
}

export interface Change {
  action: 'add' | 'restore' | 'replace' | 'delete';
  name: string;
  path: string;
  /** The hash of what is there now. */
  before?: string;
  content?: Content;
  /** Whether the file holds what the user wrote, so that it keeps its permissions and is flushed to the disk. */
  shared?: boolean;
  /** The path at which the present file is saved first. */
  backup?: string;
}

export interface Plan {
  changes: Change[];
  /** Edited files that stay, with what their source holds. */
  kept: { name: string; path: string; content: Content }[];
  /** Names of files that are in the way and are not ours. A plan with any cannot be applied. */
  conflicts: string[];
  /** Folders to make, whether or not a file needs them. */
  folders: string[];
  /** Folders to remove if they are empty, deepest first. */
  prune: string[];
}

export interface PlanOptions {
  /** The path under which this run saves the user's files. */
  backupFolder: string;
  force?: boolean;
  reset?: boolean | string[];
  folders?: string[];
  /** Folders that a link points to. They stay even when empty, so that the link still works. */
  linkTargets?: string[];
}

type Verdict = 'leave' | 'keep' | 'conflict' | 'change' | 'save-and-change';

function runBitIsWrong({ wanted, disk, wasExecutable }: FileState): boolean {
  const should = wanted?.content?.executable;
  // A run bit that the user set, or that a file system shows on every file, is left alone.
  return wanted?.kind === 'owned' && disk?.executable === !should && (should || wasExecutable === true);
}

function judge(slot: FileState, { force, reset }: PlanOptions): Verdict {
  const { wanted, lock, receipt, disk } = slot;
  const hash = wanted?.content?.hash;
  if (!disk) return hash ? 'change' : 'leave';
  if (disk.hash === hash) return runBitIsWrong(slot) ? 'change' : 'leave';
  if (wanted?.kind === 'merged') return wanted.backup ? 'save-and-change' : 'change';
  if (disk.hash === lock || disk.hash === receipt) return 'change';
  if (wanted?.kind === 'derived') return 'save-and-change';

  const base = slot.tracked ? (lock ?? receipt) : (receipt ?? lock);
  if (base === undefined) {
    if (!wanted && !slot.inTheWay) return 'leave';
    return force ? 'save-and-change' : 'conflict';
  }
  const resets = Array.isArray(reset) ? reset.includes(slot.name) : reset;
  return base === hash && !resets ? 'keep' : 'save-and-change';
}

function actionFor({ wanted, disk, receipt }: FileState): Change['action'] {
  if (!wanted?.content) return 'delete';
  if (disk) return 'replace';
  return receipt ? 'restore' : 'add';
}

/** The folders above these paths, deepest first. */
export function foldersAbove(paths: readonly string[]): string[] {
  const folders = new Set<string>();
  for (const file of paths) {
    for (let end = file.lastIndexOf('/'); end > 0; end = file.lastIndexOf('/', end - 1)) {
      const folder = file.slice(0, end);
      if (folders.has(folder) || folder.endsWith('..')) break;
      folders.add(folder);
    }
  }
  return [...folders].sort((a, b) => b.length - a.length);
}

/** Decides each file by its hashes. Whatever is recorded and no longer wanted goes, so nothing can linger. */
export function makePlan(slots: readonly FileState[], options: PlanOptions): Plan {
  const plan: Plan = { changes: [], kept: [], conflicts: [], folders: options.folders ?? [], prune: [] };
  for (const slot of slots) {
    const { name, path, wanted, disk } = slot;
    const verdict = judge(slot, options);
    if (verdict === 'conflict') plan.conflicts.push(name);
    else if (verdict === 'keep') plan.kept.push({ name, path, content: wanted?.content as Content });
    else if (verdict !== 'leave') {
      const backup = verdict === 'save-and-change' ? `${options.backupFolder}/${name}` : undefined;
      const shared = wanted?.kind === 'merged';
      plan.changes.push({
        action: actionFor(slot),
        name,
        path,
        before: disk?.hash,
        content: wanted?.content,
        shared,
        backup,
      });
    }
  }
  const deleted = plan.changes.filter(({ content }) => !content).map(({ path }) => path);
  plan.prune = foldersAbove(deleted).filter((folder) => !options.linkTargets?.includes(folder));
  return plan;
}
