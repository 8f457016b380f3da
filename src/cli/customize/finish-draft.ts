import type { Edit, PlannedOverride } from '../../customize/plan-override.js';
import { saveOverride } from '../../customize/save-override.js';
import type { Diagnostic } from '../../files/errors.js';
import { fromPlain, type Table } from '../../files/values.js';
import { findHomeCopies } from '../../install/inspect/home-copies.js';
import { upgradeOf } from '../../install/report/note-upgrade.js';
import { summarizeFiles } from '../../install/report/summarize-run.js';
import type { EditableLayer } from '../../overrides/edit/override-draft.js';
import type { SkillLocation } from '../../overrides/locate-skill.js';
import { BMAD, isBelow } from '../../project/layout.js';
import { copiesOf } from '../../project/lock/copies.js';
import { withRealPath } from '../../project/moved-folders.js';
import type { Place } from '../../project/place.js';
import { converse } from '../conversation.js';
import { displayPath, formatDiagnostic, plural, print, printError, printValue } from '../output.js';
import { explanationJson, printExplained } from '../print/print-explanation.js';
import { printList, upgradeNote } from '../print/print-run.js';

export interface SaveOptions {
  dryRun?: boolean;
  json?: boolean;
  fromEdits?: boolean;
  /** Whether the edit is for the new version of the skill, to which its module is updated. */
  update?: boolean;
  pin?: [code: string, ref: string][];
  /** Whether its effect has been shown already. */
  isShown?: boolean;
}

export interface OverrideTarget {
  place: Place;
  location: SkillLocation;
  layer: EditableLayer;
}

/** What a run did beside writing the override. */
function outcomeOf({ plan, install, reset, writes, leftOut }: PlannedOverride) {
  const files = summarizeFiles(plan);
  const copies = install ? writes.skills.flatMap((skill) => copiesOf(install.lock, skill).map(({ name }) => name)) : [];
  const isInCopy = (name: string) => copies.some((folder) => isBelow(folder, name));
  return {
    applied: files.filter(({ path }) => isInCopy(path) && !reset.includes(path)).map(withRealPath),
    restored: files.filter(({ path }) => reset.includes(path)).map(withRealPath),
    alsoUpdated: files
      .filter(
        ({ path }) =>
          install && !isInCopy(path) && !isBelow(BMAD, path) && !writes.skills.some((skill) => path.includes(skill)),
      )
      .map(withRealPath),
    leftOut,
    notes: install?.notes ?? [],
    errors: [...(install?.modules.flatMap(({ held }) => held ?? []) ?? []), ...(install?.errors ?? [])],
  };
}

function printOutcome(
  planned: PlannedOverride,
  outcome: ReturnType<typeof outcomeOf>,
  { dryRun, fromEdits, isShown }: SaveOptions,
): void {
  const { before, after, overlays, review, reset } = planned;
  const written = [...(after.own.text === before.own.text ? [] : [after.own]), ...overlays].map(({ file }) =>
    displayPath(file),
  );
  const upgrade = planned.install && upgradeOf(planned.install);
  if (upgrade) print(upgradeNote(upgrade, dryRun));
  if (written.length) print(written.map((file) => `${dryRun ? 'Would write' : 'Wrote'} ${file}`).join('\n'));
  else if (fromEdits && !reset.length) print(`${after.location.name} has no edits.`);
  else print(`Nothing to change in ${displayPath(after.own.file)}`);
  if (review.effect.length && !isShown) {
    print();
    printExplained(review.effect);
  }

  const line = ({ path, backup }: (typeof outcome.applied)[number]) =>
    backup && !dryRun ? `${path}\n    your version is saved as ${backup}` : path;
  printList(dryRun ? 'Would apply it to:' : 'Applied to:', outcome.applied.map(line), 20);
  printList('Not carried over:', outcome.leftOut);
  printList(dryRun ? 'Would restore:' : 'Restored:', outcome.restored.map(line));
  if (outcome.alsoUpdated.length) {
    print(
      `\nAs \`bmad install\` would, this ${dryRun ? 'would also bring' : 'also brought'} ${plural(outcome.alsoUpdated.length, 'other file')} up to date.`,
    );
  }
  for (const note of outcome.notes) print(formatDiagnostic('note', note));
}

function printReport(planned: PlannedOverride, outcome: object, warnings: Diagnostic[], { dryRun }: SaveOptions): void {
  const { after, overlays, review, writes } = planned;
  const status = !writes.files.size ? 'unchanged' : dryRun ? 'dry-run' : 'written';
  const report = {
    status,
    layer: after.own.layer,
    file: after.own.file,
    overlays: overlays.map(({ file }) => file),
    ...outcome,
    warnings,
  };
  printValue((fromPlain(JSON.parse(JSON.stringify(report))) as Table).set('values', explanationJson(review.effect)));
}

/** Checks an edit, saves it, applies it, and shows its effect. */
export function finishEdit(target: OverrideTarget, edit: Edit, options: SaveOptions): Promise<void> {
  return converse(async (conversation) => {
    const command = options.fromEdits ? 'customize --from-edits' : 'customize';
    const planned = await saveOverride({ ...target, command, edit, dryRun: options.dryRun }, conversation);
    planned.review.warnings.forEach(conversation.warn);
    if (planned.install && target.layer !== 'home')
      findHomeCopies(target.place, (skill) => skill === target.location.name).forEach(conversation.warn);
    const outcome = outcomeOf(planned);
    if (options.json) printReport(planned, outcome, conversation.warnings, options);
    else printOutcome(planned, outcome, options);
    conversation.flush();
    for (const error of outcome.errors) printError(formatDiagnostic('error', error));
    // Another module that is held does not undo the success.
    if (
      planned.install?.modules.some(
        ({ held, skills }) => held && skills.some(({ name }) => planned.writes.skills.includes(name)),
      )
    )
      process.exitCode = 1;
  });
}
