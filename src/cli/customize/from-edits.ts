import path from 'node:path';
import { carryOut } from '../../change/apply/carry-out.js';
import { adoptEdits } from '../../customize/edit/adopt-edits.js';
import { type OverrideDraft, saveDraft } from '../../customize/edit/override-draft.js';
import { reviewDraft } from '../../customize/edit/review-draft.js';
import { readContentToml } from '../../files/formats/read-content-toml.js';
import { type DefaultsReset, planDefaultsReset } from '../../install/plan-defaults-reset.js';
import { summarizeFiles } from '../../install/report/summarize-run.js';
import { SourcePool } from '../../install/select/source-pool.js';
import { projectPlace } from '../../targets/places.js';
import { converse } from '../conversation.js';
import { print } from '../output.js';
import { printList } from '../print/print-run.js';
import { printReview, type SaveOptions } from './finish-draft.js';

async function adopt(root: string, opened: OverrideDraft, { plan, original }: DefaultsReset) {
  const defaults = { ...opened.defaults, ...original, file: opened.defaults.file };
  const before = { ...opened, defaults, below: opened.below.with(0, defaults) };
  const copies = plan.changes.map((change) => readContentToml({ from: path.resolve(root, change.path) }).table);
  const { draft: after, leftOut } = adoptEdits(before, copies);
  return { plan, before, after, leftOut, review: await reviewDraft(before, after) };
}

/** The override is written before the edited file is put back, so that a failure between the two loses nothing. */
export function fromEdits(root: string, opened: OverrideDraft, options: SaveOptions): Promise<void> {
  const place = projectPlace(root);
  return converse(async (conversation) => {
    const pool = new SourcePool(place, conversation);
    const prepare = async () => adopt(place.root, opened, await planDefaultsReset(opened.location.name, pool));
    const save = ({ before, after }: Awaited<ReturnType<typeof adopt>>) => {
      if (after.own.text !== before.own.text) saveDraft(before, after);
    };
    const { plan, before, after, leftOut, review } = options.dryRun
      ? await prepare()
      : await carryOut(place, prepare, { ...conversation, command: 'customize --from-edits', review: save });
    conversation.flush();
    const restored = summarizeFiles(plan);
    printReview(before, after, review, options, { restored, leftOut });
    if (options.json) return;
    if (!restored.length) print(`The customize.toml of ${opened.location.name} has no edits.`);
    printList('Not carried over:', leftOut);
    printList(
      options.dryRun ? 'Would restore:' : 'Restored:',
      restored.map((file) =>
        options.dryRun ? file.path : `${file.path}\n    your version is saved as ${file.backup}`,
      ),
    );
  });
}
