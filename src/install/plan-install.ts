import { isUnanswered } from '../answers/fill-answers.js';
import type { Plan } from '../change/make-plan.js';
import { planFiles } from '../change/plan-files.js';
import type { Wanted } from '../change/wanted.js';
import { hasBytes } from '../files/content.js';
import { type Diagnostic, UsageError, type Warn } from '../files/errors.js';
import { LOCK } from '../project/layout.js';
import { formatLock } from '../project/lock/format-lock.js';
import type { Lock } from '../project/lock/lock.js';
import { locate, type Place } from '../project/place.js';
import { notInstalled, type Records, recordsIn, versionFourNote } from '../project/records.js';
import { type Snapshot, takeSnapshot } from '../project/snapshot.js';
import type { SourcePool } from '../sources/source-pool.js';
import { skillFoldersOf } from '../targets/skill-folders.js';
import { type Assembly, assembleModules } from './gather/assemble-modules.js';
import { checkModuleNames, refuseOverlap } from './gather/check-sources.js';
import { renderIfNeeded } from './gather/render/render-if-needed.js';
import type { RenderInput } from './gather/render/render-install.js';
import { runtimeFiles } from './gather/runtime-files.js';
import { selectModules } from './gather/select-modules.js';
import { warnOfGaps } from './gather/warn-of-gaps.js';
import { chooseTools } from './intent/choose-tools.js';
import { holdUnnamed, NOT_NAMED } from './intent/limit-update.js';
import { keepMergedOrder } from './outputs/bmad/merged-rows.js';
import { frozenWithout, refuseDowngrade } from './outputs/frozen.js';
import { dropIgnoreFiles } from './outputs/ignore-files.js';
import { spareLinters } from './outputs/linters/spare-linters.js';
import { makeLock } from './outputs/records.js';
import { wantedFiles } from './outputs/wanted-files.js';
import { type FolderMove, movedSkills, movedToolFolders, pairEdits, withMovedFiles } from './plan/follow-moves.js';
import { noteChangedDefaults } from './plan/note-changed-defaults.js';
import { noteLeftBehind, noteMainWorktreeNames, noteToolMoves } from './report/note-moves.js';
import { noteUnmerged } from './report/note-unmerged.js';
import type { PlannedInstall } from './report/planned-install.js';
import { warnOfContent } from './report/warn-of-content.js';
import { withMergedManifests } from './start/conflicts/manifests-from-git.js';
import { mendIfNeeded } from './start/conflicts/mend-if-needed.js';
import { configSources } from './start/installed/config-sources.js';
import { nestedInstallNote } from './start/nested-install.js';
import type { Request } from './start/request.js';
import { findOldInstall } from './start/takeover/find-old-install.js';
import type { Adoption } from './start/takeover/foreign/adopt-skills.js';
import { noteSkillsLock } from './start/takeover/foreign/note-skills-lock.js';
import type { Takeover } from './start/takeover/take-over.js';
import { wantLocalState, wantLock } from './want-records.js';

/** What is installed: by our records, else by those of bmad-method. */
export async function readStartingPoint(
  pool: SourcePool,
  snapshot = takeSnapshot(pool.place),
): Promise<{ records: Records; takeover?: Takeover }> {
  const { place, listener } = pool;
  const records = recordsIn(snapshot, listener.warn);
  const old = records.lock || place.global ? undefined : findOldInstall(place, listener.warn);
  if (!old) return { records };
  const takeover = await (await import('./start/takeover/take-over.js')).takeOver(old, pool);
  return { records: { lock: takeover.lock }, takeover };
}

/** Only `update` takes over the skills of `npx skills` and its like, so that `install` and `add` can work beside them. */
async function adoptIfAsked(
  snapshot: Snapshot,
  { lock }: Records,
  request: Request,
  pool: SourcePool,
): Promise<Adoption | undefined> {
  if (pool.place.global || !(request.takeOver === 'always' || (request.takeOver === 'first' && !lock)))
    return undefined;
  return (await import('./start/takeover/foreign/adopt-skills.js')).adoptSkills(snapshot, lock, request, pool);
}

async function changedCodes(place: Place, lock: Lock): Promise<string[]> {
  const { findChangedSources } = await import('./gather/find-changed-sources.js');
  return (await findChangedSources(place, lock)).map(({ code }) => code);
}

/** A new question must not stop an unattended update, so it is an error only for a module that is new itself. */
export function checkRequiredAnswers({ questions, before }: PlannedInstall, warn: Warn): void {
  for (const { module, variable } of questions.filter(isUnanswered)) {
    const option = `${module}.${variable.key}`;
    const problem = {
      code: 'answer-needed',
      message: `${option} needs an answer${variable.prompt ? `: ${variable.prompt}` : ''}`,
    };
    const isInstalled = before.lock?.modules.some(({ code }) => code === module);
    if (!isInstalled) throw new UsageError({ ...problem, hint: `Add --set ${option}=VALUE.` });
    warn({ ...problem, hint: `Run \`bmad config set ${option}=VALUE\`.` });
  }
}

/** Few runs meet a hand edit of a file that has changed, so the code for it is loaded only then. */
async function withEditsMerged(plan: Plan, input: RenderInput, source: Assembly, moves: FolderMove[]): Promise<Plan> {
  const edits = pairEdits(plan, input.records.receipt ?? input.records.lock, moves);
  if (!edits.length) return plan;
  const [{ mergeEdits }, { baseFinder }] = await Promise.all([
    import('../change/merge-edits.js'),
    import('./plan/find-base.js'),
  ]);
  return mergeEdits(input.snapshot, plan, edits, baseFinder(input, source));
}

/**
 * Install, update, add, remove and uninstall all come through here; they differ only in the request. `customize` adds
 * the `overrides` that it writes in the same run, and a snapshot that has them already. Writes nothing.
 */
export async function planInstall(
  request: Request,
  pool: SourcePool,
  onDisk = takeSnapshot(pool.place),
  overrides: Wanted = new Map(),
): Promise<PlannedInstall> {
  const { place, listener } = pool;
  const { warn } = listener;
  const mending = await mendIfNeeded(onDisk, request, pool);
  const snapshot = mending?.snapshot ?? onDisk;
  const { records, takeover } = await readStartingPoint(pool, snapshot);
  records.merged = mending?.recorded;
  const adoption = takeover ? undefined : await adoptIfAsked(snapshot, records, request, pool);
  if (adoption) records.lock = adoption.lock;
  const locked = records.lock;
  const versionFour = locked ? undefined : versionFourNote(place);
  if (versionFour) warn(versionFour);
  if (!locked && request.needsInstall) throw notInstalled(place);
  const nested = locked ? undefined : nestedInstallNote(place);
  if (nested) warn(nested);
  if (locked && !request.force && !request.uninstall) await refuseDowngrade(place, locked);

  const tools = chooseTools(place, locked, request);
  const skillFolders = skillFoldersOf(tools, place);
  // In a takeover the user keeps the skills that they had. The next update moves them on.
  const unasked: Diagnostic[] = [];
  const selected = await selectModules(locked, takeover || adoption ? { ...request, refresh: false } : request, pool, {
    notes: unasked,
    adopt: adoption?.select,
  });
  if (locked && request.update?.length) holdUnnamed(selected, await changedCodes(place, locked));
  refuseOverlap(place, selected, skillFolders);
  const fromSources = assembleModules(selected, records, request, pool);
  const skills = fromSources.modules.flatMap((module) => module.skills);
  if (pool.lacksFilesOf(skills)) return planInstall(request, pool, onDisk, overrides);
  warnOfGaps(selected, skills, locked, warn);
  const input = { snapshot, records, request, pool, skillFolders };
  const rendered = await renderIfNeeded(input, selected, fromSources);
  const { assembly } = rendered;
  const { modules } = assembly;
  const runtime = modules.length && !place.global ? runtimeFiles() : new Map();
  const { wanted, config, folders, notes } = wantedFiles(
    {
      snapshot,
      modules,
      tools,
      records,
      runtime,
      configSources: configSources(place, modules),
      answers: request.answers,
      commitViews: request.commitViews,
      uninstall: request.uninstall,
      takeover,
    },
    warn,
  );
  checkModuleNames(wanted, locked, warn);

  const lock = makeLock(assembly, { tools, skillFolders }, wanted, config);
  const lockText = formatLock(lock);
  if (!mending && lockText === snapshot.text(locate(place, LOCK), warn)) keepMergedOrder(wanted, snapshot, lock);
  wantLock(wanted, input, lock, lockText, takeover || adoption ? undefined : locked);
  wantLocalState(wanted, input, lock, rendered);
  for (const [name, file] of overrides) wanted.set(name, file);
  mending?.want(wanted);
  const byHand = request.frozen ? [] : spareLinters(wanted, snapshot, takeover ? {} : records, request.uninstall);

  const adoptionNotes = adoption?.prepare(wanted, records, lock) ?? [];
  const toolMoves = movedToolFolders(place, locked, tools);
  const known = withMovedFiles(snapshot, withMergedManifests(snapshot, records), toolMoves);
  const planAll = () =>
    planFiles(snapshot, wanted, known, { force: request.force, reset: request.reset, folders }, warn);
  if (request.uninstall && !place.global)
    dropIgnoreFiles(
      wanted,
      snapshot,
      planAll().changes.some(({ backup }) => backup),
      warn,
    );
  const moves = movedSkills(records.receipt ?? locked, lock, modules, toolMoves);
  const plan = await withEditsMerged(planAll(), input, rendered.source, moves);
  const isPossible = ({ content }: Plan['changes'][number]) => !content || hasBytes(content);
  const unavailable = plan.changes.filter((change) => !isPossible(change)).map(({ name }) => name);
  // A module that was taken over with no known source can never be had, and must not fail every run of CI.
  if (request.frozen && unavailable[0] && !modules.some(({ held }) => held)) throw frozenWithout(place, unavailable[0]);
  const planned: PlannedInstall = {
    place,
    plan: { ...plan, changes: plan.changes.filter(isPossible) },
    before: records,
    lock,
    // To be left out of an update is no failure.
    modules: modules.map((module) => (module.held?.code === NOT_NAMED ? { ...module, held: undefined } : module)),
    sourceModules: rendered.source.modules,
    errors: [...rendered.errors, ...(adoption?.failures ?? [])],
    questions: config?.questions ?? [],
    config: config?.values ?? new Map(),
    notes: [
      ...(mending?.notes ?? []),
      ...unasked,
      ...notes,
      ...rendered.notes,
      ...byHand,
      ...noteChangedDefaults(place, plan),
      ...(takeover || adoption ? [] : noteUnmerged(place, plan)),
      ...noteToolMoves(place, toolMoves),
      ...noteLeftBehind(snapshot, plan, wanted, moves),
      ...noteMainWorktreeNames(snapshot, lock),
      ...adoptionNotes,
      ...(adoption || (locked && !takeover) ? [] : noteSkillsLock(snapshot)),
      ...(takeover?.noteOutcome(plan, wanted) ?? []),
    ],
    unavailable,
    takeover,
    takenOver: takeover?.version ?? adoption?.installer,
  };
  warnOfContent(planned, warn);
  return planned;
}
