import { mayHaveOverrides } from '../customize/override-folders.js';
import { BmadError, type Diagnostic } from '../files/errors.js';
import { carryOut, refuseConflicts } from '../install/apply/carry-out.js';
import { isUnsettled } from '../install/apply/guard-state.js';
import type { Place } from '../install/place.js';
import { checkRequiredAnswers, type PlannedInstall, planInstall } from '../install/plan-install.js';
import type { Request } from '../install/request.js';
import { installerScripts, runInstaller } from '../install/run-installers.js';
import type { RunSummary } from '../install/run-summary.js';
import { SourcePool } from '../install/select/source-pool.js';
import { summarizeRun } from '../install/summarize-run.js';
import { checkTrackedFiles } from '../install/tracked-personal-files.js';
import type { ChangeFlags } from './change-options.js';
import { type Conversation, canAsk, converse } from './conversation.js';
import { formatDiagnostic, printError, printJson } from './output.js';
import { printRun, type RunReport } from './print-run.js';

export interface Change {
  command: string;
  place: Place;
  flags: ChangeFlags;
  request: Request;
  /** Completes the request by asking. The plan is then shown, and needs a yes. */
  interview?(request: Request, pool: SourcePool, conversation: Conversation): Promise<Request>;
}

/** Why this run needs a yes even from someone who asked for no wizard. */
function graveStep({ request }: Change, { takeover }: PlannedInstall): string | undefined {
  if (request.uninstall) return 'This removes every skill and file that bmad installed here';
  if (!takeover?.isEarly) return undefined;
  return `The skills of bmad-method ${takeover.version} cannot be customized, so this project moves to bmad's own library. Skills that it lacks, such as party mode, are removed, and the old files are backed up`;
}

async function review(change: Change, planned: PlannedInstall, conversation: Conversation): Promise<void> {
  checkRequiredAnswers(planned, conversation.warn);
  const grave = graveStep(change, planned);
  if (change.flags.yes || change.flags.dryRun || !planned.plan.changes.length || !(grave || change.interview)) return;
  if (!canAsk(change.flags)) {
    throw new BmadError({
      code: 'needs-yes',
      message: grave as string,
      hint: 'Add --yes to go ahead, or --dry-run to see what would change.',
    });
  }
  conversation.flush();
  await (await import('./wizard/confirm-plan.js')).confirmPlan(planned, grave);
}

/** Module scripts run only when allowed. Returns their failures. */
function runScripts(
  { flags }: Change,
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

async function perform(change: Change, conversation: Conversation): Promise<PlannedInstall> {
  const { command, place, flags, interview } = change;
  const pool = new SourcePool(place, conversation);
  const request = {
    ...((await interview?.(change.request, pool, conversation)) ?? change.request),
    force: flags.force,
  };
  const prepare = () => planInstall(request, pool);
  const check = (planned: PlannedInstall) => review(change, planned, conversation);
  if (!flags.dryRun) return carryOut(place, prepare, { ...conversation, command, review: check });

  if (isUnsettled(place)) {
    const message = 'another run is under way or was cut off, so this preview may be wrong';
    conversation.warn({ code: 'unsettled', message, hint: '`bmad status` waits for it, or takes it back.' });
  }
  const planned = await prepare();
  refuseConflicts(place, planned.plan);
  await check(planned);
  return planned;
}

/** It reads the skills on disk, so it has nothing to say of a dry run. A project with no overrides loads none of it. */
async function warnOfOverrides({ place, flags, request }: Change, { warn }: Conversation): Promise<void> {
  if (flags.dryRun || place.global || request.uninstall || !mayHaveOverrides(place.root)) return;
  const { checkOverrides } = await import('../customize/check-overrides.js');
  for (const mistake of await checkOverrides(place.root)) warn(mistake);
}

/** Plans, applies and reports a change of what is installed. */
export function runChange(change: Change): Promise<void> {
  const { command, place, flags } = change;
  return converse(async (conversation) => {
    const planned = await perform(change, conversation);
    const summary = summarizeRun(planned);
    const tracked = planned.takeover && !change.request.uninstall ? checkTrackedFiles(place.root) : undefined;
    if (tracked) conversation.warn(tracked);
    await warnOfOverrides(change, conversation);
    const errors = [...heldModules(planned, conversation), ...runScripts(change, planned, summary, conversation)];
    const report: RunReport = {
      status: errors.length ? 'partial' : summary.files.length ? 'changed' : 'unchanged',
      command,
      dryRun: flags.dryRun ?? false,
      root: place.root,
      takenOver: planned.takeover?.version ?? null,
      ...summary,
      notes: planned.notes,
      warnings: conversation.warnings,
      errors,
    };
    conversation.flush();
    if (flags.json) printJson(report);
    else printRun(report, { isFirst: !planned.before.lock, isGlobal: place.global });
    for (const error of errors) printError(formatDiagnostic('error', error));
    if (errors.length) process.exitCode = 1;
  });
}
