import { BmadError } from '../../../files/errors.js';
import { suggest } from '../../../files/text/nearest.js';
import { openSlots, type Slot, textSlots } from './open-slots.js';
import { isAnswered, isWritten, type Outline, type OutlineNode, ownSlot } from './outline.js';

export interface SlotAddress {
  place: OutlineNode;
  /** Missing for a section that has only fixed text or other sections. */
  slot?: Slot;
  /** The id named a variable. */
  variable?: string;
}

export type Intent = 'text' | 'skip' | 'repeat';

/** Whether the text for this place is still to come. */
export function isBlank(place: OutlineNode): boolean {
  const slot = place.section.slot === 'lead-in' ? undefined : ownSlot(place);
  return !place.hidden && (slot ? slot.state === 'auto' || !isAnswered(slot) : !isWritten(place));
}

/** Among copies, the first that is blank. When all are written, a bare id is clear only if a new one is wanted. */
function pickCopy(copies: OutlineNode[], intent: Intent): OutlineNode | undefined {
  return copies.find(isBlank) ?? (copies.length === 1 || intent === 'repeat' ? copies.at(-1) : undefined);
}

function findPlace({ places, draft }: Outline, id: string, intent: Intent): OutlineNode | undefined {
  const exact = places.find((place) => place.id === id && place.parent);
  if (exact && !exact.section.repeat) return exact;
  const named = places.filter(
    ({ section, parent }) => parent && !section.repeat && [section.key, section.id].includes(id),
  );
  const candidates = exact?.children ?? named;
  const isOneSection = new Set(candidates.map(({ section }) => section)).size === 1;
  const picked = isOneSection ? pickCopy(candidates, intent) : undefined;
  if (picked || !candidates.length) return picked ?? exact;
  throw new BmadError({
    code: 'ambiguous-slot',
    file: draft.file,
    message: `"${id}" could mean any of ${candidates.map((place) => place.id).join(', ')}`,
    hint: `Give one of those ids${isOneSection && intent === 'text' ? ', or add --repeat for a new copy' : ''}.`,
  });
}

/** What an id means: a slot, a section, a repeat, `var:NAME` or `SECTION:NAME`. */
export function findTarget(outline: Outline, id: string, intent: Intent): SlotAddress {
  const slots = outline.places.flatMap(textSlots);
  const exact = slots.find((slot) => slot.id === id);
  if (exact) return { place: exact.place, slot: exact };

  const place = findPlace(outline, id, intent);
  if (place) return { place, slot: slots.find((slot) => slot.id === place.id) };

  const [, owner, variable] = /^([^:]+):(?!\d+$)(.+)$/.exec(id) ?? [];
  const holder = owner === 'var' ? outline.root : owner && findPlace(outline, owner, 'text');
  if (holder && variable) return { place: holder, variable };
  const ids = [...openSlots(outline), ...slots].map((slot) => slot.id);
  const hint = suggest(id, ids, '`bmad doc next FILE --all` lists the open slots.');
  throw new BmadError({ code: 'no-such-slot', file: outline.draft.file, message: `there is no slot "${id}"`, hint });
}
