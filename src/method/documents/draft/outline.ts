import { gapsOf, slug } from '../template/template.js';
import type { Draft } from './draft-file.js';
import { expandParts } from './expand-section.js';
import { closer, damaged, type Mark, opener, ownMarks, textOf } from './markers.js';
import { enter, itemsOf, type Position, rootPosition } from './position.js';
import { judge, showParts } from './scope.js';

/** A section of the template, joined with its text in the draft. */
export interface OutlineNode extends Position {
  mark: Mark;
  /** The marks that are its own, in order. */
  marks: Mark[];
  parent?: OutlineNode;
  children: OutlineNode[];
  /** The number of the top-level section that it is in. */
  batch: number;
  /** It is skipped or its condition is false, or the same holds for a section around it. */
  hidden: boolean;
}

export interface Outline {
  draft: Draft;
  root: OutlineNode;
  /** Parents first, in the document's order. */
  places: OutlineNode[];
  /** Sections that a person deleted, heading and all. */
  deleted: Position[];
  /** The place that `{{ref:name}}` means at `from`: in a repeat, the one of the same copy. */
  find(name: string, from: Position): OutlineNode | undefined;
}

export const isSlot = ({ kind }: Mark): boolean => kind === 'slot' || kind === 'gap';
export const isAnswered = (slot: Mark): boolean => slot.state === 'empty' || textOf(slot) !== '';
export const ownSlot = ({ marks, id }: OutlineNode): Mark | undefined =>
  marks.find((mark) => isSlot(mark) && mark.id === id);
export const lineage = (place: OutlineNode): OutlineNode[] =>
  place.parent ? [place, ...lineage(place.parent)] : [place];
export const subtree = (place: OutlineNode): OutlineNode[] => [place, ...place.children.flatMap(subtree)];

/** Whether a person or an agent has put text anywhere in it. */
export function isWritten(place: OutlineNode): boolean {
  const hasText = place.marks.some((mark) => isSlot(mark) && mark.state !== 'auto' && isAnswered(mark));
  return hasText || place.children.some(isWritten);
}

/** The agent has yet to judge its condition. That is asked once for a repeat whose copies the agent adds. */
export function isUndecided(place: OutlineNode): boolean {
  const { section, scope, mark, parent, numbers } = place;
  if (section.repeat || judge(section.condition, scope) !== undefined || mark.state === 'kept') return false;
  const isAdded = parent?.section.repeat && numbers.at(-1) !== 1 && !itemsOf(parent);
  return !isAdded && !isWritten(place);
}

/** Its heading, or the nearest one above it. */
export function titleOf(place: OutlineNode): string | undefined {
  const titled = lineage(place).find(({ section }) => section.title);
  return titled && showParts(titled.section.title ?? [], titled.scope, () => {});
}

function missing(draft: Draft, parent: Mark, kind: Mark['kind'], id: string) {
  const hint = `Put ${opener({ kind, id })} and ${closer({ kind, id })} back around its text.`;
  return damaged(draft.file, parent.line, `those of "${id}" are gone`, hint);
}

function refuseStrangers(draft: Draft, marks: Mark[], known: { has(id: string): boolean }): void {
  const seen = new Set<string>();
  for (const mark of marks) {
    const cause = seen.has(mark.id) ? 'stands twice' : known.has(mark.id) ? undefined : 'does not belong here';
    const hint = 'Undo that edit, or delete the two markers and keep the text. `doc fill --repeat` adds a copy.';
    if (cause) throw damaged(draft.file, mark.line, `${opener(mark)} ${cause}`, hint);
    seen.add(mark.id);
  }
}

function checkSlots(draft: Draft, { section, id, mark, marks }: OutlineNode): void {
  const slots = marks.filter(isSlot);
  refuseStrangers(
    draft,
    slots,
    new Set([...(section.slot ? [id] : []), ...gapsOf(section).map(({ suffix }) => id + suffix)]),
  );
  const present = new Set(slots.map((slot) => slot.id));
  if (section.slot && !present.has(id)) throw missing(draft, mark, 'slot', id);
  for (const part of section.content) {
    if (part.kind === 'gap' && !present.has(id + part.suffix)) throw missing(draft, mark, 'gap', id + part.suffix);
  }
}

/** A section whose heading is still there lost only its markers. Of one without a heading, that cannot be told. */
function wasDeleted(child: Position, parent: Mark): boolean {
  const { title = child.section.repeat?.each.title } = child.section;
  const level = child.section.title ? child.level : (child.section.repeat?.each.level ?? child.level + 1);
  if (!title) return false;
  const [start] = expandParts(title, child, true);
  const heading = `${'#'.repeat(Math.min(6, level))} ${typeof start === 'string' ? start.trim() : ''}`;
  return !parent.children.some((node) => typeof node === 'string' && node.includes(`\n${heading}`));
}

/** The positions that the sections inside a mark may have. A group has the copies that its markers name. */
function childPositions(draft: Draft, position: Position, inner: Mark[]): Position[] {
  const { repeat, sections } = position.section;
  if (!repeat) return sections.map((section) => enter(draft, position, section));
  const items = itemsOf(position);
  const numbers = inner.map(({ id }) => Number(/\.(\d{1,6})$/.exec(id)?.[1])).filter(Boolean);
  return numbers.map((number) => enter(draft, position, repeat.each, number, items?.[number - 1]));
}

function finderOver(places: OutlineNode[]): Outline['find'] {
  const keys = new Map<string, string>();
  for (const { section } of places.toReversed()) keys.set(section.id, section.key).set(slug(section.id), section.key);
  const byId = new Map(places.map((place) => [place.id, place]));
  const firstOf = new Map(places.toReversed().map((place) => [place.section.key, place]));
  return (name, { numbers }) => {
    const key = firstOf.has(name) ? name : keys.get(name);
    if (key === undefined) return undefined;
    const ids = numbers.map((_, index) => [key, ...numbers.slice(0, numbers.length - index)].join('.'));
    return ids.map((id) => byId.get(id)).find(Boolean) ?? firstOf.get(key);
  };
}

/** Reads the draft's markers against its template, and refuses those that do not fit. */
export function outlineOf(draft: Draft): Outline {
  const places: OutlineNode[] = [];
  const deleted: Position[] = [];

  function visit(position: Position, mark: Mark, batch: number, parent?: OutlineNode): OutlineNode {
    const isOut =
      mark.state === 'skipped' || mark.state === 'off' || judge(position.section.condition, position.scope) === false;
    const place: OutlineNode = {
      ...position,
      mark,
      marks: ownMarks(mark),
      parent,
      children: [],
      batch,
      hidden: isOut || !!parent?.hidden,
    };
    places.push(place);
    if (mark.state === 'off') return place;

    const inner = mark.children.filter((node): node is Mark => typeof node !== 'string' && node.kind === 'section');
    const expected = new Map(childPositions(draft, position, inner).map((child) => [child.id, child]));
    refuseStrangers(draft, inner, expected);
    checkSlots(draft, place);
    for (const [index, child] of inner.entries()) {
      place.children.push(visit(expected.get(child.id) as Position, child, parent ? batch : index + 1, place));
      expected.delete(child.id);
    }
    for (const child of expected.values()) {
      if (!wasDeleted(child, mark)) throw missing(draft, mark, 'section', child.id);
      if (!place.hidden) deleted.push(child);
    }
    return place;
  }

  const root = visit(rootPosition(draft), draft.body, 0);
  return { draft, root, places, deleted, find: finderOver(places.slice(1)) };
}
