import { BmadError } from '../../../files/errors.js';
import { countCharacters } from '../count-characters.js';
import type { SlotInput } from '../draft/apply-answer.js';
import { describeSlot } from '../draft/describe-slot.js';
import { openSlots, readySlots, type Slot, unfinishedPlaces } from '../draft/open-slots.js';
import { isUndecided, lineage, type Outline, type OutlineNode } from '../draft/outline.js';
import { itemsOf } from '../draft/position.js';
import { showParts } from '../draft/scope.js';
import { fillDraft, openDraft } from '../edit-draft.js';
import { describingFor, requireContexts } from '../next-slots.js';
import type { SlotView } from '../results.js';
import type { Workspace } from '../workspace.js';
import type { SlotRecord } from './metadata.js';
import { runModel } from './run-model.js';
import { anotherPrompt, type Background, NONE, retryPrompt, SKIP, slotPrompt } from './write-prompt.js';

/** A model that always wants one more must not run for ever. */
const MAX_COPIES = 30;
/** Refusals that a second reply can mend. */
const RETRIED = ['out-of-bounds', 'no-text', 'bad-row', 'bad-diagram', 'duplicate-id', 'bad-variable', 'bad-yaml'];

export interface ModelRun {
  file: string;
  command: string;
  timeoutSeconds: number;
  concurrency: number;
  retries: number;
  background: Background;
  workspace: Workspace;
  onRetry(id: string, fault: string): void;
  /** Called for each slot that was tried, whatever came of it. */
  onSlot(record: SlotRecord, remaining: number | undefined): void;
}

const previewOf = (outline: Outline, { workspace }: ModelRun) =>
  describingFor(outline, workspace).renderer.whole(outline.root);

function readReply(reply: string, { id, type, condition, choices }: SlotView, mayBeEmpty: boolean): SlotInput {
  const word = reply.trim().replace(/\.$/, '');
  // A model gives reasons with its yes or no, and those are not part of the document.
  const isNo = /^\W*(no|false|skip)\b/i.test(word);
  if (type === 'decision') return isNo ? { id, skip: true } : { id, text: 'yes' };
  if (type === 'variable' && String(choices) === 'yes,no') return { id, text: isNo ? 'no' : 'yes' };
  if (condition && word === SKIP) return { id, skip: true };
  return { id, text: mayBeEmpty && word === NONE ? '' : reply };
}

async function fillSlot(slot: Slot, outline: Outline, preview: string, run: ModelRun): Promise<void> {
  const { id, batch, gap, place, mark, decides } = slot;
  const view = describeSlot(slot, describingFor(outline, run.workspace));
  const mayBeEmpty = !!mark && !decides && !view.bounds?.min && (gap ? !gap.bounds : place.section.slot !== 'text');
  const first = slotPrompt(view, mayBeEmpty, preview, run.background);
  const record: SlotRecord = { id, batch, bounds: view.bounds, length: 0, tries: 0, time_ms: 0, status: 'failed' };
  const started = Date.now();
  let remaining: number | undefined;
  try {
    for (let prompt = first; record.status === 'failed'; ) {
      record.tries++;
      const reply = await runModel({ ...run, prompt, slot: id });
      const answer = readReply(reply, view, mayBeEmpty);
      record.length = countCharacters(answer.text?.trim() ?? '');
      try {
        const filled = await fillDraft(run.file, [answer], run.workspace.warn);
        record.status = filled.effects[0]?.skipped ? 'skipped' : 'filled';
        remaining = openSlots(filled.outline).length;
      } catch (error) {
        if (!(error instanceof BmadError && RETRIED.includes(error.code)) || record.tries > run.retries) throw error;
        run.onRetry(id, error.message);
        prompt = retryPrompt(
          first,
          reply,
          `${error.message}. ${error.code === 'no-text' ? 'Write it.' : error.diagnostic.hint}`,
        );
      }
    }
  } finally {
    run.onSlot({ ...record, time_ms: Date.now() - started }, remaining);
  }
}

/** After a failure no slot is started, and those under way are finished and kept. */
async function fillTogether(slots: Slot[], outline: Outline, run: ModelRun): Promise<void> {
  const preview = previewOf(outline, run);
  const waiting = [...slots];
  const failures: unknown[] = [];
  const work = async () => {
    for (let slot = waiting.shift(); slot && !failures.length; slot = waiting.shift()) {
      await fillSlot(slot, outline, preview, run).catch((error) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: Math.min(run.concurrency, slots.length) }, work));
  if (failures.length) throw failures[0];
}

/** The innermost repeat that is complete and has not been asked about. One with a single slot has all its items in it. */
function repeatToAsk(outline: Outline, open: Slot[], closed: ReadonlySet<string>): OutlineNode | undefined {
  const unfinished = unfinishedPlaces(open);
  return outline.places.findLast((group) => {
    const each = group.section.repeat?.each;
    const hasParts = each && (each.title || each.sections.length || each.content.length);
    return (
      hasParts &&
      !itemsOf(group) &&
      !closed.has(group.id) &&
      !unfinished.has(group) &&
      !lineage(group).some(isUndecided) &&
      group.children.at(-1)?.hidden === false
    );
  });
}

async function wantsAnother(group: OutlineNode, outline: Outline, run: ModelRun): Promise<boolean> {
  if (group.children.length >= MAX_COPIES) {
    const message = `"${group.id}" has reached ${MAX_COPIES} copies, the most that generate writes`;
    run.workspace.warn({ code: 'too-many-copies', file: run.file, message, hint: 'Add any others by hand.' });
    return false;
  }
  const instruction = showParts(group.section.repeat?.each.instruction ?? [], group.scope);
  const prompt = anotherPrompt(group.id, instruction, previewOf(outline, run), run.background);
  return /^\W*yes\b/i.test(await runModel({ ...run, prompt, slot: `${group.id}:another` }));
}

/** Fills every open slot of a draft. Each text is saved as it comes, so a failure loses none. */
export async function fillByModel(run: ModelRun): Promise<void> {
  const closed = new Set<string>();
  for (;;) {
    const outline = openDraft(run.file, run.workspace.warn);
    requireContexts(outline, run.workspace);
    const open = openSlots(outline);
    const group = repeatToAsk(outline, open, closed);
    if (group) {
      if (await wantsAnother(group, outline, run))
        await fillDraft(run.file, [{ id: group.id, repeat: true }], run.workspace.warn);
      else closed.add(group.id);
      continue;
    }
    const ready = readySlots(outline, open);
    if (!ready.length) return;
    // The first variable goes alone: a title names what the rest is about. A lead-in is asked before what it leads into.
    const variable = ready.find((slot) => slot.variable);
    const leadIns = ready.filter((slot) => slot.optional).slice(0, 1);
    await fillTogether(variable ? [variable] : leadIns.length ? leadIns : ready, outline, run);
  }
}
