import { BmadError, type Warn } from '../../../files/errors.js';
import { suggest } from '../../../files/text/nearest.js';
import { lengthFault } from '../count-characters.js';
import { rootName } from '../template/parse-expression.js';
import { variableNames } from '../template/parse-template.js';
import { advanceDraft, openVariables } from './advance-draft.js';
import { coerceVariable } from './coerce-variable.js';
import type { Draft } from './draft-file.js';
import { completeForm, expandCopy, oneLine } from './expand-section.js';
import { findTarget, isBlank, type SlotAddress } from './find-slot.js';
import { setText, textOf, trimLines } from './markers.js';
import { boundsOf, openSlots, type Slot } from './open-slots.js';
import { isAnswered, lineage, type Outline, type OutlineNode, subtree } from './outline.js';
import { itemsOf, storeVariable } from './position.js';
import { judge } from './scope.js';
import { shapeText } from './shape-text.js';

export interface SlotInput {
  id: string;
  text?: string;
  vars?: ReadonlyMap<string, unknown>;
  skip?: boolean;
  repeat?: boolean;
}

/** What an answer did, by id. */
export interface Effect {
  filled?: string;
  skipped?: string;
  added?: string;
  /** The ids that the items of the filled slot were given. */
  ids?: string[];
}

const refusal = ({ file }: Draft, code: string, message: string, hint: string, line?: number) =>
  new BmadError({ code, file, line, message, hint });

/** The text of a skipped section stays in the draft, and any answer for that section brings it back. */
function keep(draft: Draft, place: OutlineNode): void {
  for (const { mark, section, scope, id } of lineage(place)) {
    if (judge(section.condition, scope) === false) {
      const message = `"${id}" is left out, because its condition is false: ${section.condition?.source}`;
      throw refusal(draft, 'condition-false', message, 'Change the variable first, with --id var:NAME.');
    }
    if (section.condition) mark.state = 'kept';
    else if (mark.state === 'skipped') mark.state = undefined;
  }
}

function addCopy(draft: Draft, place: OutlineNode): string {
  const group = lineage(place).find((outer) => outer.section.repeat && !itemsOf(outer));
  if (!group) {
    const hint = 'Fill it without --repeat, and put all its items in that one text.';
    throw refusal(draft, 'not-repeatable', `"${place.id}" is not in a repeatable section`, hint);
  }
  keep(draft, group);
  const last = group.children.reduce((most, { numbers }) => Math.max(most, numbers.at(-1) ?? 0), 0);
  const copy = expandCopy(draft, group, last + 1);
  group.mark.children.push('\n', copy, '\n');
  return copy.id;
}

function skip(draft: Draft, { place, slot, variable }: SlotAddress, id: string): Effect {
  if (variable) throw refusal(draft, 'required', `"${id}" is a variable`, 'Give its value, or skip its section.');
  if (slot?.mark && slot.id !== place.id && !slot.gap?.bounds?.min) {
    setText(slot.mark, '');
    slot.mark.state = 'empty';
    return { skipped: slot.id };
  }
  const isLastCopy =
    place.parent?.section.repeat && place.parent.children.every((copy) => copy === place || copy.hidden);
  const lost = isLastCopy && place.parent ? place.parent : place;
  // `required` holds only where a section applies, so one with a condition can always be skipped.
  const isOptional = lost.section.condition || lost.parent?.section.repeat;
  const required = isOptional ? undefined : subtree(lost).find(({ section }) => section.required && !section.condition);
  if (required || !place.parent) {
    throw refusal(
      draft,
      'required',
      `"${required?.id ?? id}" is required, so it cannot be skipped`,
      'Fill it instead.',
    );
  }
  if (place.mark.state !== 'off') place.mark.state = 'skipped';
  return { skipped: place.id };
}

function setVariables(draft: Draft, place: OutlineNode, vars: ReadonlyMap<string, unknown>, warn: Warn): Outline {
  const known = variableNames(draft.template);
  return advanceDraft(draft, () => {
    for (const [name, value] of vars) {
      // It belongs to the outermost section that has it or waits for it, so that a heading above is served too.
      const isOwner = (outer: OutlineNode) =>
        draft.sectionVariables.get(outer.id)?.has(name) || openVariables(outer).has(name);
      const owner = lineage(place).findLast(isOwner);
      if (!owner && !known.has(rootName(name))) {
        warn({
          code: 'unused-variable',
          message: `the template has no variable "${name}"`,
          hint: suggest(name, known),
        });
      }
      storeVariable(draft, (owner ?? place).id, name, coerceVariable(draft.template, name, value));
    }
  });
}

function checkTurn(outline: Outline, { id, gap, batch, mark }: Slot): void {
  if (gap?.batch === undefined || (mark && isAnswered(mark))) return;
  const earlier = openSlots(outline).filter((slot) => slot.gap && slot.batch < batch);
  if (!earlier.length) return;
  const message = `"${id}" is in batch ${batch}, and batch ${earlier[0]?.batch} is not complete`;
  throw refusal(outline.draft, 'not-ready', message, `Fill ${earlier.map((slot) => slot.id).join(', ')} first.`);
}

function checkChoice(text: string, { id, place: { section } }: Slot, warn: Warn): void {
  const choices =
    Array.isArray(section.choices) && section.type === 'choice-selector' ? section.choices.map(String) : [];
  if (!choices.length || choices.some((choice) => text.toLowerCase().includes(choice.toLowerCase()))) return;
  warn({
    code: 'not-a-choice',
    message: `the text for "${id}" names none of its choices`,
    hint: `They are: ${choices.join(', ')}.`,
  });
}

/** Returns the ids that it gave to items. */
function writeText(outline: Outline, slot: Slot, given: string | undefined, warn: Warn): string[] {
  const { id, mark, gap, place } = slot;
  if (!mark) return [];
  checkTurn(outline, slot);
  // Text that was forgotten must not wipe what the slot holds.
  if ((!given && !gap && place.section.slot === 'text') || (given === undefined && textOf(mark))) {
    const hint = 'Give it with --text or on stdin. To leave the section out, use --skip.';
    throw refusal(outline.draft, 'no-text', `there is no text for "${id}"`, hint);
  }
  const shaped =
    given && !gap?.bounds ? shapeText(given, mark, place, outline) : { text: (given ?? '').trim(), ids: [] };
  const text = gap?.within ? oneLine(shaped.text) : shaped.text;
  const fault = lengthFault(text, boundsOf(slot));
  if (fault)
    throw refusal(outline.draft, 'out-of-bounds', `the text for "${id}" ${fault.message}`, fault.hint, mark?.line);
  checkChoice(text, slot, warn);
  setText(mark, gap?.within === 'row' ? text.replace(/(?<!\\)\|/g, '\\|') : text);
  mark.state = text ? undefined : 'empty';
  return shaped.ids;
}

function fill(outline: Outline, { place, slot }: SlotAddress, { text, vars }: SlotInput, warn: Warn): Effect {
  const { draft } = outline;
  const isDecision = !slot || (slot.optional && place.section.condition);
  if (isDecision && /^(no|false)\.?$/i.test(text ?? '')) return skip(draft, { place }, place.id);
  const isYes = isDecision && /^(yes|true)\.?$/i.test(text ?? '');
  const hasTokens = place.section.template.some(({ kind }) => kind !== 'text');
  const fromForm = slot && !slot.gap && hasTokens && vars?.size && isBlank(place) ? completeForm(place) : undefined;
  const words = isYes ? undefined : (text ?? fromForm);
  keep(draft, place);
  if (!slot && (words || !(isYes || vars?.size || place.section.condition || place.hidden))) {
    const inside = openSlots(outline).filter((open) => lineage(open.place).includes(place) && open.id !== place.id);
    const hint = inside.length
      ? `Fill ${inside.map(({ id }) => id).join(', ')}.`
      : 'Answer yes to keep it, use --skip, or edit the draft by hand.';
    throw refusal(draft, 'no-such-slot', `"${place.id}" takes no text of its own`, hint);
  }
  const takesText = slot && (words !== undefined || !(isYes || vars?.size || place.hidden));
  return { filled: slot?.id ?? place.id, ids: takesText ? writeText(outline, slot, words, warn) : [] };
}

/** Changes the draft in memory. After a refusal the draft must be dropped, not saved. */
export function applyAnswer(draft: Draft, given: SlotInput, warn: Warn): Effect {
  const answer = { ...given, text: given.text && trimLines(given.text.replace(/\r\n?/g, '\n').replaceAll('\0', '')) };
  const { id, text, vars, repeat } = answer;
  let outline = advanceDraft(draft);
  let target = findTarget(outline, id, answer.skip ? 'skip' : repeat ? 'repeat' : 'text');
  if (answer.skip) return skip(draft, target, id);
  if (repeat && !text && !vars?.size) return { added: addCopy(draft, target.place) };

  if (target.variable) {
    if (!text) throw refusal(draft, 'no-text', `there is no value for "${id}"`, 'Give it with --text.');
    setVariables(draft, target.place, new Map([...(vars ?? []), [target.variable, text]]), warn);
    return { filled: id, added: repeat ? addCopy(draft, target.place) : undefined };
  }

  // With --repeat, text never replaces what a copy holds: it goes into a new one.
  const added = repeat && !isBlank(target.place) ? addCopy(draft, target.place) : undefined;
  let slotId = target.slot?.id ?? target.place.id;
  if (added) {
    outline = advanceDraft(draft);
    const { section, id: oldId } = target.place;
    const copy = subtree(findTarget(outline, added, 'text').place).find((inner) => inner.section === section);
    slotId = (copy?.id ?? added) + slotId.slice(oldId.length);
    target = findTarget(outline, slotId, 'text');
  }
  if (vars?.size) {
    outline = setVariables(draft, target.place, vars, warn);
    target = findTarget(outline, slotId, 'text');
  }
  const effect = fill(outline, target, answer, warn);
  return { ...effect, added: added ?? (repeat ? addCopy(draft, target.place) : undefined) };
}
