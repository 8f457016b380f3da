import path from 'node:path';
import { carryOut, refuseConflicts } from '../change/apply/carry-out.js';
import { hasUnfinishedRun } from '../change/apply/guard-state.js';
import { BmadError, type Diagnostic } from '../files/errors.js';
import { expandHome } from '../files/user-folders.js';
import { writeFileAtomically } from '../files/write-file.js';
import { checkHiddenText } from '../install/inspect/check-hidden-text.js';
import { checkStarts } from '../install/inspect/check-starts.js';
import { findEnabledPlugins } from '../install/inspect/enabled-plugins.js';
import { findHomeCopies } from '../install/inspect/home-copies.js';
import { checkRequiredAnswers } from '../install/outputs/bmad/check-answers.js';
import { planInstall } from '../install/plan-install.js';
import { newStarts } from '../install/report/new-starts.js';
import { upgradeOf } from '../install/report/note-upgrade.js';
import type { PlannedInstall } from '../install/report/planned-install.js';
import type { Review } from '../install/report/review.js';
import type { RunSummary } from '../install/report/run-summary.js';
import { noticesOf, summarizeRun } from '../install/report/summarize-run.js';
import { withoutUserLayer } from '../install/report/without-user-layer.js';
import { installerScripts, runInstaller } from '../install/run-installers.js';
import type { Request } from '../install/start/request.js';
import { isKeptOutOfGit } from '../overrides/layers/merge-wishes.js';
import { mayHaveOverrides } from '../overrides/override-folders.js';
import { checkTrackedInstall } from '../project/installed-entries.js';
import type { Place } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import { checkTrackedFiles } from '../project/tracked-personal-files.js';
import { SourcePool } from '../sources/source-pool.js';
import { type Conversation, canAsk, converse } from './conversation.js';
import type { ChangeFlags } from './options/change-options.js';
import { formatDiagnostic, print, printError, printJson } from './output.js';
import { formatReview } from './print/print-review.js';
import { printRun, type RunReport } from './print/print-run.js';

export interface InstallRun {
  command: string;
  place: Place;
  flags: ChangeFlags;
  request: Request;
  /** The file that gets the review as Markdown. */
  summary?: string;
  /** Completes the request by asking. The plan is then shown, and needs a yes, unless it had nothing to ask. */
  interview?(request: Request, pool: SourcePool, conversation: Conversation): Promise<Request | undefined>;
  /** In place of `planInstall`, for a run that also writes overrides. */
  plan?(request: Request, pool: SourcePool, snapshot?: Snapshot): Promise<PlannedInstall>;
}

/** Why this run needs a yes even from someone who asked for no wizard. */
function graveStep({ request }: InstallRun, { takeover }: PlannedInstall): string | undefined {
  if (request.keepSkills) return 'This removes bmad and its records from here, and leaves the skills as plain files';
  if (request.uninstall) return 'This removes every skill and file that bmad installed here';
  if (!takeover?.isEarly) return undefined;
  return `The skills of bmad-method ${takeover.version} cannot be customized, so this project moves to bmad's own library. Skills that it lacks are removed, and the old files are backed up`;
}

async function review(
  change: InstallRun,
  planned: PlannedInstall,
  conversation: Conversation,
  wasAsked: boolean,
): Promise<void> {
  checkRequiredAnswers(planned, conversation.warn);
  const notices = change.flags.json ? [] : noticesOf(planned);
  if (notices.length) conversation.flush();
  for (const notice of notices) print(`${notice}\n`);
  checkStarts(planned, conversation.warn);
  // With no terminal the warnings have to do. A policy is the way to stop an unattended run.
  const asksOfHidden = checkHiddenText(planned, conversation.warn).length > 0 && canAsk(change.flags);
  // Consent to a plugin covers its later versions, so only a terminal asks again.
  const isConsented = wasAsked || change.request.allowRun || !canAsk(change.flags);
  const starts = isConsented ? [] : newStarts(planned.before.lock, planned.lock);
  const grave =
    graveStep(change, planned) ??
    (asksOfHidden ? 'This installs the hidden text shown above' : undefined) ??
    (starts.length ? 'This lets the commands shown above start by themselves' : undefined);
  if (change.flags.yes || change.flags.dryRun || !planned.plan.changes.length || !(grave || wasAsked)) return;
  if (!canAsk(change.flags)) {
    throw new BmadError({
      code: 'needs-yes',
      message: grave as string,
      hint: 'Add --yes to go ahead, or --dry-run to see what would change.',
    });
  }
  conversation.flush();
  const { confirmPlan, showStarts } = await import('./wizard/confirm-plan.js');
  if (starts.length) showStarts(starts);
  await confirmPlan(planned, grave);
}

/** Module scripts run only when allowed. Returns their failures. */
function runScripts(
  { flags }: InstallRun,
  planned: PlannedInstall,
  { modules }: RunSummary,
  conversation: Conversation,
): Diagnostic[] {
  return installerScripts(planned).flatMap((script) => {
    if (flags.allowScripts && !flags.dryRun) {
      const { output, failure } = runInstaller(script, planned);
      if (output) printError(output);
      return failure ?? [];
    }
    if (!flags.allowScripts && modules.find(({ code }) => code === script.module)?.change !== 'unchanged') {
      const message = `this script of the module ${script.module} was skipped`;
      conversation.warn({
        code: 'script-skipped',
        file: script.file,
        message,
        hint: 'If you trust it, run again with --allow-scripts.',
      });
    }
    return [];
  });
}

/** A module with no known source is only warned of, or no later update could ever succeed. */
function heldModules({ modules, unavailable }: PlannedInstall, { warn }: Conversation): Diagnostic[] {
  if (unavailable.length) {
    const message = `${unavailable.length} of the files in the lock cannot be installed without their source, such as ${unavailable[0]}`;
    warn({ code: 'files-unavailable', message, hint: 'Run `bmad update` when the source can be reached.' });
  }
  return modules.flatMap(({ held, definition }) => {
    if (!held) return [];
    const problem = { ...held, message: `${held.message}, so the module ${definition.code} stays as it is` };
    if (held.code !== 'source-unknown') return problem;
    warn(problem);
    return [];
  });
}

type Reviewed = PlannedInstall & { review?: Review; teamReview?: Review };

async function perform(change: InstallRun, conversation: Conversation): Promise<Reviewed> {
  const { command, place, flags, interview, plan = planInstall } = change;
  const pool = new SourcePool(place, conversation);
  const answered = await interview?.(change.request, pool, conversation);
  const request = { ...(answered ?? change.request), force: flags.force };
  async function prepare(snapshot?: Snapshot): Promise<Reviewed> {
    const planned = await plan(request, pool, snapshot);
    if (command !== 'update' && command !== 'add') return planned;
    const { readReview } = await import('../install/inspect/read-for-review.js');
    const teamReview =
      change.summary && planned.team ? await readReview({ ...planned, ...planned.team }, pool) : undefined;
    return { ...planned, review: await readReview(planned, pool), teamReview };
  }
  const check = (planned: PlannedInstall) => review(change, planned, conversation, answered !== undefined);
  if (!flags.dryRun) return carryOut(place, prepare, { ...conversation, command, review: check });

  if (hasUnfinishedRun(place)) {
    const message = 'another run is under way or was cut off, so this preview may be wrong';
    conversation.warn({ code: 'unsettled', message, hint: '`bmad status` waits for it, or takes it back.' });
  }
  const planned = await prepare();
  refuseConflicts(place, planned.plan);
  await check(planned);
  return planned;
}

/** It reads the skills on disk, so it has nothing to say of a dry run. A project with no overrides loads none of it. */
async function warnOfOverrides({ place, flags, request }: InstallRun, { warn }: Conversation): Promise<void> {
  if (flags.dryRun || place.global || request.uninstall || !mayHaveOverrides(place.root)) return;
  const { checkOverrides } = await import('../overrides/check/check-overrides.js');
  for (const mistake of await checkOverrides(place.root)) warn(mistake);
}

/** Said once, when the skills arrive. `status` and `doctor` show it later. */
function warnOfSecondCopies(place: Place, { lock }: PlannedInstall, added: string[], { warn }: Conversation): void {
  if (!added.length) return;
  const modules = lock.modules.filter(({ skills }) => skills.some((skill) => added.includes(skill)));
  findHomeCopies(place, (skill) => added.includes(skill)).forEach(warn);
  findEnabledPlugins(place, { ...lock, modules }).forEach(warn);
}

/** Said once, when `gitignore` is switched on. `doctor` shows it later. */
function warnOfTrackedInstall(planned: PlannedInstall, { warn }: Conversation): void {
  const { before, lock } = planned.team ?? planned;
  const isNew = !planned.place.global && isKeptOutOfGit(lock) && !isKeptOutOfGit(before.lock);
  const tracked = isNew && checkTrackedInstall(planned.place, lock);
  if (tracked) warn(tracked);
}

/** Plans, applies and reports a change of what is installed. */
export function runChange(change: InstallRun): Promise<void> {
  const { command, place, flags } = change;
  return converse(
    async (conversation) => {
      const planned = await perform(change, conversation);
      const summary = summarizeRun(planned);
      const { uninstall, commitViews } = change.request;
      const changesIgnores = (planned.takeover && !uninstall) || commitViews === false;
      const tracked = changesIgnores ? checkTrackedFiles(place, commitViews) : undefined;
      if (tracked) conversation.warn(tracked);
      warnOfTrackedInstall(planned, conversation);
      await warnOfOverrides(change, conversation);
      if (!flags.dryRun) warnOfSecondCopies(place, planned, summary.skills.added, conversation);
      const errors = [
        ...heldModules(planned, conversation),
        ...planned.errors,
        ...runScripts(change, planned, summary, conversation),
      ];
      const report: RunReport = {
        status: errors.length ? 'partial' : summary.files.length ? 'changed' : 'unchanged',
        command,
        dryRun: flags.dryRun ?? false,
        root: place.root,
        takenOver: planned.takenOver ?? null,
        ...summary,
        review: planned.review,
        notices: noticesOf(planned),
        notes: planned.notes,
        warnings: conversation.warnings,
        errors,
      };
      conversation.flush();
      if (flags.json) printJson(report);
      else
        printRun(report, {
          isFirst: !planned.before.lock,
          isGlobal: place.global,
          verbose: flags.verbose,
          upgrade: upgradeOf(planned),
        });
      if (change.summary && planned.review)
        writeFileAtomically(
          path.resolve(expandHome(change.summary)),
          formatReview({
            root: place.root,
            review: planned.teamReview ?? planned.review,
            notes: withoutUserLayer(planned, report.notes),
            warnings: withoutUserLayer(planned, report.warnings),
            errors: withoutUserLayer(planned, errors),
          }),
        );
      for (const error of errors) printError(formatDiagnostic('error', error));
      if (errors.length) process.exitCode = 1;
    },
    { isBrief: !flags.verbose },
  );
}
