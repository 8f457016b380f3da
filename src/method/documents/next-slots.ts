import { BmadError } from '../../files/errors.js';
import { readText } from '../../files/read-text.js';
import { type Describing, describeSlot } from './draft/describe-slot.js';
import { type Draft, isHeadless } from './draft/draft-file.js';
import { findTarget } from './draft/find-slot.js';
import { openSlots, readySlots, type Slot, textSlots } from './draft/open-slots.js';
import { isAnswered, isSlot, type Outline, subtree } from './draft/outline.js';
import { markdownRenderer } from './draft/render-markdown.js';
import { missingContexts } from './load-template.js';
import type { Next, NextOptions } from './results.js';
import { findOnShelf } from './shelf.js';
import type { Workspace } from './workspace.js';

/** Contexts are read as they are now, so one may have gone since the draft was started. */
export function requireContexts({ draft }: Outline, workspace: Workspace): void {
  const [missing] = missingContexts(draft.template, workspace);
  if (missing)
    throw new BmadError({ code: missing.code, file: draft.file, message: missing.message, hint: missing.hint });
}

export function describingFor(outline: Outline, workspace: Workspace): Describing {
  const readContext = (name: string) => {
    const item = findOnShelf('context', name, workspace);
    return item && readText(item.path, workspace.warn).trimEnd();
  };
  return { outline, renderer: markdownRenderer(outline, true), readContext };
}

export function chosenSlots(outline: Outline, open: Slot[], { all, id }: NextOptions): Slot[] {
  if (id === undefined) return all ? open : readySlots(outline, open);
  const listed = open.find((slot) => slot.id === id);
  if (listed) return [listed];
  const { slot, place } = findTarget(outline, id, 'text');
  return slot ? [slot] : subtree(place).flatMap(textSlots);
}

export function modeOf(draft: Draft, { headless = isHeadless(draft) }: NextOptions): string {
  return headless ? 'headless' : draft.template.mode;
}

export function nextSlots(outline: Outline, options: NextOptions, workspace: Workspace): Next {
  const { file, template, inputs } = outline.draft;
  if (!options.brief) requireContexts(outline, workspace);
  const open = openSlots(outline);
  const chosen = chosenSlots(outline, open, options);
  const listed = new Set(chosen.filter(({ variable }) => !variable).map(({ place }) => place));
  const describing = { ...describingFor(outline, workspace), listed };
  const mode = modeOf(outline.draft, options);
  const slots = chosen.map((slot) => ({
    ...describeSlot(slot, describing),
    ...(mode === 'headless' && { elicit: false }),
  }));
  const remaining = open.filter(({ optional }) => !optional).length;
  const written = outline.places
    .filter(({ hidden }) => !hidden)
    .flatMap((place) => place.marks.filter((mark) => isSlot(mark) && isAnswered(mark)).map(({ id }) => id));
  return {
    file,
    mode,
    done: remaining === 0,
    remaining,
    slots,
    elicitation: slots.some(({ elicit }) => elicit) ? template.elicitation : undefined,
    ...(!options.brief && { inputs, written }),
    // A bounded slot has no instruction but the text around it.
    preview: options.brief && template.dialect !== 'markdown' ? undefined : describing.renderer.whole(outline.root),
  };
}
