import { sourcesOf } from '../template/link-sections.js';
import { type Bounds, type GapPart, gapsOf } from '../template/template.js';
import { type OpenQuestion, openVariables } from './advance-draft.js';
import type { Mark } from './markers.js';
import { isAnswered, isSlot, isUndecided, isWritten, lineage, type Outline, type OutlineNode } from './outline.js';
import { isShared } from './position.js';

/** Something that the agent is asked for. */
export interface Slot {
  id: string;
  place: OutlineNode;
  /** Lower batches come first. In Section YAML, each top-level section is a batch. */
  batch: number;
  /** Where its text goes. A variable has none, and nor may a section that is only to be kept or skipped. */
  mark?: Mark;
  gap?: GapPart;
  variable?: OpenQuestion & { name: string };
  /** The section's condition is still to be judged. */
  decides?: boolean;
  /** It does not hold up `finish`. */
  optional?: boolean;
}

export const boundsOf = ({ gap, mark, place }: Slot): Bounds | undefined =>
  gap ? gap.bounds : mark && place.section.bounds;

/** The slots of a place that take text, filled or not. */
export function textSlots(place: OutlineNode): Slot[] {
  const gaps = new Map(gapsOf(place.section).map((gap) => [place.id + gap.suffix, gap]));
  return place.marks.filter(isSlot).map((mark) => {
    const gap = mark.kind === 'gap' ? gaps.get(mark.id) : undefined;
    const optional = !gap && place.section.slot === 'lead-in';
    return { id: mark.id, place, batch: gap?.batch ?? place.batch, mark, gap, optional };
  });
}

/** A lead-in is offered until work on the sections below it begins. */
function isPassedOver(place: OutlineNode): boolean {
  const isDecided = [place, ...place.children].some(({ mark }) => mark.state === 'skipped' || mark.state === 'kept');
  return !place.section.instruction.length || isDecided || isWritten(place);
}

function collect(outline: Outline, place: OutlineNode, found: Map<string, Slot>): void {
  if (place.hidden) return;
  const { batch } = place;
  const slots = textSlots(place);
  if (isUndecided(place)) {
    const own = slots.find(({ id }) => id === place.id);
    found.set(place.id, { id: place.id, place, batch, ...own, decides: true, optional: false });
    return;
  }
  for (const [name, question] of openVariables(place)) {
    const id = `${!place.parent || isShared(outline.draft, name) ? 'var' : place.id}:${name}`;
    const isAskedAbove = lineage(place).some((outer) => found.has(`${outer.id}:${name}`));
    if (!found.has(id) && !isAskedAbove) found.set(id, { id, place, batch, variable: { name, ...question } });
  }
  for (const slot of slots) {
    if (slot.mark && !isAnswered(slot.mark) && !(slot.optional && isPassedOver(place))) found.set(slot.id, slot);
  }
  for (const child of place.children) collect(outline, child, found);
}

/** Every slot that is still open, by batch and then in the document's order. */
export function openSlots(outline: Outline): Slot[] {
  const found = new Map<string, Slot>();
  collect(outline, outline.root, found);
  return [...found.values()].sort((a, b) => a.batch - b.batch);
}

/** The names that a slot is written from: its section's, and the `context_required` of those around it. */
export function namesBehind(place: OutlineNode): string[] {
  return [...new Set([...sourcesOf(place.section), ...lineage(place).flatMap(({ section }) => section.needs)])];
}

/** The places that have a slot open in or below them which holds up `finish`. */
export function unfinishedPlaces(open: Slot[]): Set<OutlineNode> {
  return new Set(open.filter(({ optional }) => !optional).flatMap(({ place }) => lineage(place)));
}

/** The lowest batch whose sources are written, with the variables that the whole document waits for. */
export function readySlots(outline: Outline, open = openSlots(outline)): Slot[] {
  const unfinished = unfinishedPlaces(open);
  const isWaiting = ({ place }: Slot) =>
    place.parent &&
    namesBehind(place).some((name) => {
      const source = outline.find(name, place);
      return source && unfinished.has(source) && !lineage(place).includes(source);
    });
  const isGeneral = ({ variable, place }: Slot) => variable && !place.parent;
  const others = open.filter((slot) => !isGeneral(slot) && unfinished.has(slot.place));
  const free = others.filter((slot) => !isWaiting(slot));
  const candidates = free.some(({ optional }) => !optional) ? free : others;
  const first = candidates.find(({ optional }) => !optional);
  return [...open.filter(isGeneral), ...candidates.filter(({ batch }) => batch === first?.batch)];
}
