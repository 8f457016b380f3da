import type { Content } from '../files/content.js';
import { groupBy } from '../files/values.js';
import { UNKNOWN_HASH } from '../project/lock/lock.js';
import type { DiskFile } from '../project/snapshot.js';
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
  /** The source has changed the file's line ends since it was written here. Hashes do not show that. */
  hasNewLineEnds?: boolean;
  disk?: DiskFile;
  /** It stands where a wanted file needs a folder, or in a folder that stands where a file is wanted. */
  inTheWay?: boolean;
  /**
   * Set when a link stands in place of the skill's folder, or of one inside it. `link` is the path of that link, and
   * `target` that of the file that it leads to, which `disk` describes. That file is not ours, and is never changed.
   */
  behind?: { link: string; target?: string };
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
  /** When the change would replace or delete a hand edit: the hash of what the edit started from. `mergeEdits` takes it from here. */
  base?: string;
  /** Set when `content` is the hand edit merged into this new version. */
  mergedInto?: Content;
  /** Why the hand edit could not be merged, and its first line that is the cause. */
  unmerged?: { cause: string; line?: number };
}

export interface Plan {
  changes: Change[];
  /** Edited files that stay, with what their source holds. A link that stands in for a folder has no content. */
  kept: { name: string; path: string; content?: Content }[];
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

type Versions = Omit<FileState, 'path'>;
type Choices = Pick<PlanOptions, 'force' | 'reset'>;
type Verdict = 'leave' | 'keep' | 'conflict' | 'change' | 'save-and-change';

function runBitIsWrong({ wanted, disk, wasExecutable }: Versions): boolean {
  const should = wanted?.content?.executable;
  // A run bit that the user set, or that a file system shows on every file, is left alone.
  return wanted?.kind === 'owned' && disk?.executable === !should && (should || wasExecutable === true);
}

export const isReset = ({ name }: Versions, { reset }: Choices): boolean =>
  Array.isArray(reset) ? reset.includes(name) : reset === true;

/** The hash of what an edit of this file started from. Nothing if the file is not on record. */
export function baseOf({ tracked, lock, receipt }: Versions): string | undefined {
  return tracked ? (lock ?? receipt) : (receipt ?? lock);
}

/** The whole policy of ownership. It decides an entry in someone else's file as it does a file. */
export function judge(state: Versions, options: Choices): Verdict {
  const { wanted, lock, receipt, disk } = state;
  const hash = wanted?.content?.hash;
  if (!disk) return hash ? 'change' : 'leave';
  if (disk.hash === hash) return runBitIsWrong(state) || state.hasNewLineEnds ? 'change' : 'leave';
  if (wanted?.kind === 'merged') return wanted.backup || disk.isGuessed ? 'save-and-change' : 'change';
  if (disk.hash === lock || disk.hash === receipt) return 'change';
  if (wanted?.kind === 'derived') return 'save-and-change';

  const base = baseOf(state);
  if (base === undefined) {
    if (!wanted && !state.inTheWay) return 'leave';
    return options.force ? 'save-and-change' : 'conflict';
  }
  return base === hash && !isReset(state, options) ? 'keep' : 'save-and-change';
}

/** Decides a link that stands in place of a folder. To change it is to delete the link alone. */
function judgeLink(
  link: FileState,
  behind: FileState[],
  byPath: Map<string, FileState>,
  options: PlanOptions,
): Verdict {
  // The link may lead to another tool's copy, which this very plan writes or deletes.
  const hashAfterwards = (state: FileState) => {
    const twin = byPath.get(state.behind?.target as string);
    return twin ? twin.wanted?.content?.hash : state.disk?.hash;
  };
  const wanted = behind.filter((state) => state.wanted?.content);
  if (link.disk?.hash === baseOf(link)) return 'change';
  if (!wanted.length) return 'save-and-change';
  if (wanted.every((state) => hashAfterwards(state) === state.wanted?.content?.hash)) return 'leave';
  if (options.force || isReset(link, options)) return 'save-and-change';
  if (!behind.some(baseOf)) return 'conflict';
  return wanted.some(hashAfterwards) ? 'keep' : 'save-and-change';
}

/** A verdict on each file. What lies behind a link gets one only if the link goes, and then it starts from nothing. */
function judgeAll(states: readonly FileState[], options: PlanOptions): [FileState, Verdict][] {
  const direct = states.filter(({ behind }) => !behind);
  const behindLinks = groupBy(
    states.filter(({ behind }) => behind),
    ({ behind }) => behind?.link,
  );
  const byPath = new Map(behindLinks.size ? direct.map((state) => [state.path, state]) : []);
  return direct.flatMap((state): [FileState, Verdict][] => {
    const behind = behindLinks.get(state.path);
    if (!behind) return [[state, judge(state, options)]];
    const verdict = state.wanted ? judge(state, options) : judgeLink(state, behind, byPath, options);
    const goes = verdict === 'change' || verdict === 'save-and-change';
    const fresh = goes ? behind.map((inner) => ({ ...inner, disk: undefined })) : [];
    return [[state, verdict], ...fresh.map((inner): [FileState, Verdict] => [inner, judge(inner, options)])];
  });
}

/** An edit that is reset is meant to go, and a file whose first version nobody knows has no edit to speak of. */
function isMergeable(state: FileState, options: PlanOptions): boolean {
  const { wanted, disk } = state;
  const isRegularFile = disk?.rawHash !== undefined;
  const isOwned = !wanted || wanted.kind === 'owned';
  return isOwned && isRegularFile && baseOf(state) !== UNKNOWN_HASH && !isReset(state, options);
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
export function makePlan(states: readonly FileState[], options: PlanOptions): Plan {
  const plan: Plan = { changes: [], kept: [], conflicts: [], folders: options.folders ?? [], prune: [] };
  for (const [state, verdict] of judgeAll(states, options)) {
    const { name, path, wanted, disk } = state;
    if (verdict === 'conflict') plan.conflicts.push(name);
    else if (verdict === 'keep') plan.kept.push({ name, path, content: wanted?.content });
    else if (verdict !== 'leave') {
      const backup = verdict === 'save-and-change' ? `${options.backupFolder}/${name}` : undefined;
      const shared = wanted?.kind === 'merged';
      plan.changes.push({
        action: actionFor(state),
        name,
        path,
        before: disk?.hash,
        content: wanted?.content,
        shared,
        backup,
        base: backup && isMergeable(state, options) ? baseOf(state) : undefined,
      });
    }
  }
  const deleted = plan.changes.filter(({ content }) => !content).map(({ path }) => path);
  plan.prune = foldersAbove(deleted).filter((folder) => !options.linkTargets?.includes(folder));
  return plan;
}
