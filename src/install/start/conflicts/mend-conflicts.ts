import type { Answer } from '../../../answers/answer.js';
import type { Wanted } from '../../../change/wanted.js';
import { textContent } from '../../../files/content.js';
import { BmadError, type Diagnostic, ignoreWarnings } from '../../../files/errors.js';
import { LOCK, PROJECT_FILE, SHARED_HELP, TEAM_ANSWERS, TEAM_VIEW } from '../../../project/layout.js';
import { formatLock } from '../../../project/lock/format-lock.js';
import {
  type Lock,
  type LockedModule,
  type Origin,
  parseLock,
  UNKNOWN_HASH,
  UNKNOWN_SOURCE,
} from '../../../project/lock/lock.js';
import { locate, managedNames } from '../../../project/place.js';
import { recordedModules, recordsIn } from '../../../project/records.js';
import { readRegistrations } from '../../../project/registrations.js';
import type { Snapshot } from '../../../project/snapshot.js';
import { UnreachableError } from '../../../sources/fetching.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Request } from '../request.js';
import { mapSides, type Side, type Sides } from './conflict-markers.js';
import { mergeLocks } from './merge-locks.js';
import { mergeProjectFile } from './merge-project-file.js';
import {
  mergeAnswers,
  mergeHelpTable,
  mergeLines,
  mergeRegistration,
  mergeView,
  type SharedRules,
} from './merge-shared-files.js';
import type { Decide, Disagreement } from './merge-values.js';
import { type Conflict, isMergeOf, readConflict } from './read-conflict.js';

export interface Mending {
  /** The project as if git had merged cleanly. */
  snapshot: Snapshot;
  /** Each module as either side had it, so that what belongs to one that is gone can be cleared away. */
  recorded: LockedModule[];
  notes: Diagnostic[];
  /** Adds the mended files that the install has no other reason to write. */
  withMended(wanted: Wanted): Wanted;
}

export class DisagreementError extends BmadError {
  constructor(
    readonly disagreements: Disagreement[],
    readonly labels: Record<Side, string>,
  ) {
    const lines = disagreements.map(
      ({ subject, ours, theirs }) => `${subject} is ${ours} (ours) or ${theirs} (theirs)`,
    );
    const answer = disagreements.find(({ kind }) => kind === 'answer');
    const set = answer ? `, or give an answer with --set ${answer.subject}=VALUE` : '';
    super({
      code: 'merge-disagreement',
      message: `the two sides of the merge disagree: ${lines.join('; ')}`,
      hint: `Nothing was changed. Run \`bmad install --prefer ours\` (${labels.ours}) or \`--prefer theirs\` (${labels.theirs})${set}. All else is kept from both sides.`,
    });
  }
}

/** What the request says of a disagreement. Where it gives a value of its own, that replaces either side's. */
function sideFor({ subject, kind }: Disagreement, request: Request): Side | undefined {
  const isAnswer = ({ module, key }: Answer) => `${module}.${key}` === subject;
  const moved = [...(request.next ?? []), ...(request.pins ?? []).map(([code]) => code), ...(request.remove ?? [])];
  const isGiven = kind === 'answer' ? request.answers?.some(isAnswer) : moved.includes(subject);
  return isGiven ? 'ours' : (request.choices?.get(subject) ?? request.prefer);
}

/** A side that cannot be read leaves nothing to merge. */
function readingSides<Result>({ file }: Conflict, name: string, read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    if (!(cause instanceof BmadError) || cause.code === 'newer-format') throw cause;
    const message = `this file holds git conflict markers, and one of its sides cannot be read: ${cause.message}`;
    const hint = `Bring the conflict back as git made it, with \`git checkout --merge ${name}\`, and run \`bmad install\`. Or take one side with \`git checkout --theirs ${name}\` (or --ours).`;
    throw new BmadError({ code: 'merge-conflict', file, message, hint }, { cause });
  }
}

/**
 * The hash of each file that either side installed, so that the planner can tell what git left there from a hand edit.
 * Where both sides changed a file, git left a mixture or conflict markers. That is written anew, and saved first
 * if it holds a hand edit.
 */
function hashesOnDisk(snapshot: Snapshot, { base, ours, theirs }: Sides<Lock>, merged: Lock): Lock['files'] {
  const names = Object.keys({ ...ours.files, ...theirs.files });
  const hashOf = (name: string): string => {
    const [old, our, their] = [base?.files[name], ours.files[name], theirs.files[name]];
    if (our === their) return our as string;
    const file = locate(snapshot.place, name);
    const onDisk = snapshot.look(file)?.hash;
    if (onDisk && [our, their].includes(onDisk)) return onDisk;
    // Where the sides gave a file different new names, git puts its markers into both.
    if (onDisk && !old && !(our && their) && /^<{7,} /m.test(askText(snapshot, file) ?? '')) return UNKNOWN_HASH;
    if (!our || !their || !onDisk || our === old || their === old)
      return merged.files[name] ?? ((our ?? their) as string);
    const text = askText(snapshot, file);
    return text !== undefined && isMergeOf(file, text, { ours: our, theirs: their }) ? onDisk : UNKNOWN_HASH;
  };
  return Object.fromEntries(names.map((name) => [name, hashOf(name)]));
}

/** Of two commits of one branch, the lock cannot tell which is later. The source can, if one of them is its newest. */
async function currentRevisions(
  open: Disagreement[],
  { ours }: Sides<Lock>,
  pool: SourcePool,
): Promise<Set<string | undefined>> {
  const current = new Set<string | undefined>();
  for (const module of ours.modules.filter(({ code }) => open.some(({ subject }) => subject === code))) {
    if (module.source === UNKNOWN_SOURCE) continue;
    try {
      const source = parseSource(module.source, pool.place.root);
      const wanted = (await pool.findVersions(source, { channel: module.channel, locked: module }))?.wanted;
      if (wanted?.resolved) current.add(wanted.resolved);
    } catch (error) {
      if (!(error instanceof UnreachableError)) throw error;
    }
  }
  return current;
}

async function mendLock(conflict: Conflict, snapshot: Snapshot, pool: SourcePool, decide: Decide) {
  const { place } = snapshot;
  const sides = readingSides(conflict, LOCK, () =>
    mapSides(conflict, (text) => parseLock(text, conflict.file, managedNames(place))),
  );
  const identityOf = ({ source }: Origin) =>
    source === UNKNOWN_SOURCE ? source : parseSource(source, place.root).identity;
  const open: Disagreement[] = [];
  const collect: Decide = (disagreement) => {
    open.push(disagreement);
    return 'ours';
  };
  mergeLocks(sides, { identityOf, isCurrent: () => false, decide: collect });
  const current = await currentRevisions(open, sides, pool);
  const merged = mergeLocks(sides, { identityOf, isCurrent: ({ resolved }) => current.has(resolved), decide });
  return {
    text: formatLock({ ...merged, files: hashesOnDisk(snapshot, sides, merged) }),
    recorded: [...merged.modules, ...sides.ours.modules, ...sides.theirs.modules],
  };
}

function mergerOf(name: string): (conflict: Conflict, rules: SharedRules) => string | undefined {
  if (name === PROJECT_FILE) return mergeProjectFile;
  if (name === TEAM_ANSWERS) return mergeAnswers;
  if (name === TEAM_VIEW) return mergeView;
  if (name === SHARED_HELP) return mergeHelpTable;
  // A module's own view, where a team commits those, is written anew from the answers.
  if (name.endsWith('.yaml')) return () => undefined;
  return name.endsWith('.json') ? mergeRegistration : mergeLines;
}

/** Whether a side has a comment that the mended text lacks. */
function losesComment({ both }: Conflict, text: string): boolean {
  return (both.match(/(^|\s)#.*/gm) ?? []).some((comment) => !text.includes(comment.trim()));
}

/**
 * Merges what git could not in the files `names`, and writes nothing. Fails with all that the two sides truly disagree
 * on, unless the request decides it.
 */
export async function mendConflicts(
  snapshot: Snapshot,
  names: string[],
  request: Request,
  pool: SourcePool,
): Promise<Mending> {
  const { place } = snapshot;
  const textOf = (name: string) => snapshot.text(locate(place, name), ignoreWarnings);
  const conflicts = new Map(names.map((name) => [name, readConflict(locate(place, name), textOf(name) as string)]));
  const open: Disagreement[] = [];
  const decide: Decide = (disagreement) => {
    const side = sideFor(disagreement, request);
    // The lock and the project file disagree on a source together.
    if (!side && !open.some(({ subject }) => subject === disagreement.subject)) open.push(disagreement);
    return side ?? 'ours';
  };

  const texts = new Map<string, string | undefined>();
  const mended: Snapshot = {
    ...snapshot,
    text: (file, warn) => (texts.has(file) ? texts.get(file) : snapshot.text(file, warn)),
  };
  const lockConflict = conflicts.get(LOCK);
  const lock = lockConflict && (await mendLock(lockConflict, snapshot, pool, decide));
  if (lock) texts.set(lockConflict.file, lock.text);
  const mend = (wanted: (name: string) => boolean, recorded: LockedModule[]) => {
    for (const [name, conflict] of conflicts) {
      if (texts.has(conflict.file) || !wanted(name)) continue;
      texts.set(
        conflict.file,
        readingSides(conflict, name, () => mergerOf(name)(conflict, { decide, recorded })),
      );
    }
  };
  mend((name) => name.endsWith('.json'), []);
  mend(
    () => true,
    [...(lock?.recorded ?? recordedModules(recordsIn(mended, ignoreWarnings))), ...readRegistrations(mended)],
  );
  if (open.length) throw new DisagreementError(open, ([...conflicts.values()][0] as Conflict).labels);

  const message = `the merge conflicts in ${names.join(', ')} are mended, with the changes of both sides`;
  return {
    snapshot: mended,
    recorded: lock?.recorded ?? [],
    notes: [
      { code: 'merge-mended', message, hint: 'Stage the result with `git add`, and go on with the merge or rebase.' },
    ],
    withMended(outputs) {
      const wanted = new Map(outputs);
      for (const [name, conflict] of conflicts) {
        const text = texts.get(conflict.file);
        const entry = wanted.get(name) ?? {
          kind: 'merged',
          content: text === undefined ? undefined : textContent(text),
        };
        const backup = !conflict.isInGit || (name !== LOCK && losesComment(conflict, entry.content?.text ?? ''));
        if (entry.kind === 'merged') wanted.set(name, { ...entry, backup: entry.backup || backup });
      }
      return wanted;
    },
  };
}

/** Nothing for a file that is no text, or too large to read as one. */
function askText(snapshot: Snapshot, file: string): string | undefined {
  try {
    return snapshot.text(file, ignoreWarnings);
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}
