import type { Change, Plan } from '../../change/make-plan.js';
import { planFiles } from '../../change/plan-files.js';
import type { Wanted } from '../../change/wanted.js';
import { hasBytes } from '../../files/content.js';
import type { Diagnostic } from '../../files/errors.js';
import type { Records } from '../../project/records.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Assembly } from '../gather/assemble-modules.js';
import type { Gathered } from '../gather/gather.js';
import type { RenderInput } from '../gather/render/render-install.js';
import type { Intent } from '../intent/intent.js';
import { frozenWithout } from '../outputs/frozen.js';
import { dropIgnoreFiles } from '../outputs/ignore-files.js';
import type { Outputs } from '../outputs/make-outputs.js';
import type { Start } from '../start/find-start.js';
import { checkMarkers } from './check-markers.js';
import { withoutDoubtfulClaims, withoutOriginals } from './doubt-claims.js';
import type { FolderMove } from './follow-moves.js';
import { movedSkills, movedToolFolders, pairEdits, withMovedFiles } from './follow-moves.js';
import { guardCopies } from './guard-copies.js';
import { basesOf } from './keep-bases.js';
import { noteChangedDefaults } from './note-changed-defaults.js';
import { noteMainWorktreeNames } from './note-worktree.js';

/** What the steps before this one have made. */
export interface Steps {
  start: Start;
  intent: Intent;
  gathered: Gathered;
  outputs: Outputs;
  /** The same before the user layer was put on top, if there is one. */
  team?: Steps;
}

/** The way from the disk to the outputs. */
export interface Changes {
  plan: Plan;
  wanted: Wanted;
  /** What the plan was judged against. */
  records: Records;
  toolMoves: FolderMove[];
  skillMoves: FolderMove[];
  /** Files that are missing or behind, and cannot be had because their source cannot. */
  unavailable: string[];
  /** What was seen on the disk along the way. */
  notes: Diagnostic[];
}

/** Few runs meet a hand edit of a file that has changed, so the code for it is loaded only then. */
async function withEditsMerged(
  plan: Plan,
  input: RenderInput,
  source: Assembly,
  moves: FolderMove[],
  pool: SourcePool,
): Promise<Plan> {
  const edits = pairEdits(plan, input.records.receipt ?? input.records.lock, moves);
  if (!edits.length) return plan;
  const [{ mergeEdits }, { baseFinder }] = await Promise.all([
    import('../../change/merge-edits.js'),
    import('./find-base.js'),
  ]);
  return mergeEdits(input.snapshot, plan, edits, baseFinder(input, source, pool));
}

const isPossible = ({ content }: Change): boolean => !content || hasBytes(content);

/** Compares the outputs with the disk, and carries hand edits along. `alsoWanted` is written in the same run. */
export async function planChanges(
  { start, intent, gathered, outputs }: Steps,
  alsoWanted: Wanted,
  pool: SourcePool,
): Promise<Changes> {
  const { snapshot } = start;
  const { place, listener } = pool;
  const { force, reset, frozen } = intent.options;
  const bases = basesOf(outputs.wanted, snapshot, outputs.receipt.files);
  const { wanted, records, notes } = start.handOver(
    new Map([...outputs.wanted, ...bases, ...guardCopies(snapshot, outputs.receipt, outputs.wanted), ...alsoWanted]),
    outputs.lock,
  );
  const toolMoves = movedToolFolders(place, start.records.lock, intent.tools);
  const sure = withoutOriginals(withoutDoubtfulClaims(start, records, wanted, listener.warn), outputs.lock);
  const known = withMovedFiles(snapshot, sure, toolMoves);
  const compare = () =>
    planFiles(snapshot, wanted, known, { force, reset, folders: outputs.bmad.folders }, listener.warn);
  // An ignore file stays for as long as there is a backup for it to cover.
  if (intent.isUninstall && !place.global)
    dropIgnoreFiles(
      wanted,
      snapshot,
      compare().changes.some(({ backup }) => backup),
      listener.warn,
    );
  const skillMoves = movedSkills(records.receipt ?? start.records.lock, outputs.lock, gathered.modules, toolMoves);
  const plan = await withEditsMerged(
    compare(),
    { ...intent, snapshot: gathered.snapshot, records },
    gathered.source,
    skillMoves,
    pool,
  );

  checkMarkers({ start, intent, gathered, outputs }, plan, listener.warn);

  const unavailable = plan.changes.filter((change) => !isPossible(change)).map(({ name }) => name);
  // A module that was taken over with no known source can never be had, and must not fail every run of CI.
  if (frozen && unavailable[0] && !gathered.modules.some(({ held }) => held))
    throw frozenWithout(place, unavailable[0]);
  return {
    plan: { ...plan, changes: plan.changes.filter(isPossible) },
    wanted,
    records,
    toolMoves,
    skillMoves,
    unavailable,
    notes: [
      ...noteChangedDefaults(place, plan),
      ...noteMainWorktreeNames(snapshot, outputs.lock),
      ...notes,
      ...(start.takeover?.noteOutcome(plan, wanted) ?? []),
    ],
  };
}
