import { type OverrideDraft, saveDraft } from '../../customize/edit/override-draft.js';
import { type Review, reviewDraft } from '../../customize/edit/review-draft.js';
import { fromPlain, type Table } from '../../files/values.js';
import { displayPath, print, printValue, warn } from '../output.js';
import { explanationJson, printExplained } from '../print/print-explanation.js';

export interface SaveOptions {
  dryRun?: boolean;
  json?: boolean;
}

/** `more` holds further keys for the JSON. */
export function printReview(
  before: OverrideDraft,
  { own }: OverrideDraft,
  { effect, warnings }: Review,
  { dryRun, json }: SaveOptions,
  more: object = {},
): void {
  const changed = own.text !== before.own.text;
  if (json) {
    const status = !changed ? 'unchanged' : dryRun ? 'dry-run' : 'written';
    const report = JSON.stringify({ status, layer: own.layer, file: own.file, ...more, warnings });
    printValue((fromPlain(JSON.parse(report)) as Table).set('values', explanationJson(effect)));
  } else {
    const verb = !changed ? 'Nothing to change in' : dryRun ? 'Would write' : 'Wrote';
    print(`${verb} ${displayPath(own.file)}${effect.length ? '\n' : ''}`);
    printExplained(effect);
  }
  warnings.forEach(warn);
}

/** Checks the edit, saves it, and shows its effect. */
export async function finishDraft(before: OverrideDraft, after: OverrideDraft, options: SaveOptions): Promise<void> {
  const review = await reviewDraft(before, after);
  if (after.own.text !== before.own.text && !options.dryRun) saveDraft(before, after);
  printReview(before, after, review, options);
}
