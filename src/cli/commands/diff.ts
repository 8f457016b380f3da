import { type Command, Option } from 'commander';
import { awaitOtherRuns } from '../../change/apply/guard-state.js';
import { diffPlan } from '../../change/diff-plan.js';
import { escapeHidden, escapeHiddenInJson } from '../../files/hidden/escape-hidden.js';
import { hiddenTextIn } from '../../install/inspect/check-hidden-text.js';
import { diffSource } from '../../install/inspect/diff-source.js';
import { sourcePatches } from '../../install/inspect/source-patch.js';
import { planInstall } from '../../install/plan-install.js';
import { partFinder, projectName } from '../../project/lock/copies.js';
import { unmoved, withRealPath } from '../../project/moved-folders.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { SourcePool } from '../../sources/source-pool.js';
import { converse } from '../conversation.js';
import { addPlaceOptions, type PlaceFlags, placeOf } from '../options/change-options.js';
import { addExamples } from '../options/options.js';
import { formatDiagnostic, isTerminal, print, printError, style, writeRaw } from '../output.js';
import { diffColour } from '../print/diff-colour.js';

/** With a slash at each end, so that only whole names match. */
const withSlashes = (file: string): string => `/${file.replaceAll('\\', '/').replace(/^\.?\/|\/$/g, '')}/`;

function coloured(line: string): string {
  const colour = /^(\+\+\+|---) /.test(line) ? 'bold' : diffColour(line);
  return colour ? style(colour, line) : line;
}

function diff(filters: string[], flags: PlaceFlags & { source?: boolean; patch?: boolean }): Promise<void> {
  const place = placeOf(flags, { writes: false });
  return converse(async (conversation) => {
    await awaitOtherRuns(place, conversation);
    const snapshot = takeSnapshot(place);
    const pool = new SourcePool(place, conversation);
    const planned = await planInstall(
      { refresh: !flags.source, needsInstall: true, force: true, isPreview: true },
      pool,
      snapshot,
    );
    const partAt = partFinder([...(planned.before.lock?.modules ?? []), ...planned.lock.modules]);
    const parts = filters.map((given) => projectName(planned.lock.modules, given));
    const matches = (name: string) =>
      !filters.length ||
      parts.includes(partAt(name) as string) ||
      parts.some((part) => withSlashes(unmoved(name)).includes(withSlashes(part)));
    const diffs = () =>
      flags.source ? diffSource(snapshot, planned, matches) : diffPlan(place, planned.plan, matches);
    const files = flags.patch ? sourcePatches(snapshot, planned, pool, matches) : diffs().map(withRealPath);
    if (!flags.source) hiddenTextIn(planned, matches).forEach(conversation.warn);
    conversation.flush();
    if (flags.json) writeRaw(`${escapeHiddenInJson(JSON.stringify({ files }, null, isTerminal(1) ? 2 : 0))}\n`);
    // A file or a pipe gets the very bytes, or the patch would not apply.
    else if (files.length && flags.patch && !isTerminal(1)) writeRaw(files.map(({ patch }) => patch).join(''));
    else if (files.length)
      print(files.flatMap(({ patch }) => escapeHidden(patch).trimEnd().split('\n').map(coloured)).join('\n'));
    else printError(flags.source ? 'No difference from the source.' : 'No edits, and nothing to update.');
    for (const { held } of planned.modules) if (held) printError(formatDiagnostic('warning', held));
  });
}

export function define(command: Command): void {
  addPlaceOptions(command)
    .argument('[skills...]', 'only these skills, folders or files')
    .option('--source', 'show the installed skills against their source, with overrides and edits')
    .addOption(
      new Option(
        '--patch',
        "with --source: a patch for the source's repository, without shared and baseline rules",
      ).implies({ source: true }),
    )
    .option('--json', 'report as JSON')
    .action(diff);
  addExamples(command, 'bmad diff', 'bmad diff bmad-agent-pm --source', 'bmad diff pdf --source --patch > pdf.patch');
}
