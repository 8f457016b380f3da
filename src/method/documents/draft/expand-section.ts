import { BmadError } from '../../../files/errors.js';
import { type Path, pathsIn } from '../template/parse-expression.js';
import { allParts, type IfPart, type Part, slug } from '../template/template.js';
import type { Draft } from './draft-file.js';
import { type Mark, type Node, setText } from './markers.js';
import { enter, isShared, itemsOf, type Position, storeVariable } from './position.js';
import { chooseBranch, evaluate, judge, showParts, valueOfPart } from './scope.js';

const MAX_SECTIONS = 20_000;
const sectionsMade = new WeakMap<Draft, number>();

/** What an open `value` mark shows. */
export const placeholder = (name: string): string => `{{${name}}}`;
export const oneLine = (text: string): string =>
  text
    .split('\n')
    .flatMap((line) => line.trim() || [])
    .join(' ');

/** `after`, cut so that what was left out between two texts does not leave a second blank line. */
export function seam(before: string, after: string): string {
  const ending = before.endsWith('\n\n') ? 2 : Number(before.endsWith('\n'));
  const starting = /^\n*/.exec(after)?.[0].length ?? 0;
  return ending ? after.slice(Math.max(0, ending + starting - 2)) : after;
}

/** Whether no later answer can change which branch applies. */
function isSettled({ branches }: IfPart, { scope }: Position): boolean {
  const isFinal = (path: Path) =>
    !scope.isLocal(path.name) && (evaluate(path, scope) ?? scope.get(path.keys[0] ?? '')) !== undefined;
  return branches.every(
    ({ condition }) => !condition || (condition.expression && pathsIn(condition.expression).every(isFinal)),
  );
}

/** What an `if` mark holds now. Its state is missing while a question is open. */
export function expandBranch(part: IfPart, position: Position, inHeading: boolean): Pick<Mark, 'state' | 'children'> {
  const branch = chooseBranch(part, position.scope);
  if (typeof branch !== 'number') return { state: undefined, children: [] };
  return { state: String(branch + 1), children: expandParts(part.branches[branch]?.parts ?? [], position, inHeading) };
}

/** Fixed text as it stands in a draft: plain where it is known, and marked where an answer is still to come. */
export function expandParts(parts: readonly Part[], position: Position, inHeading = false): Node[] {
  const nodes: Node[] = [];
  let tail = '';
  const put = (node: Node) => {
    const next = typeof node === 'string' ? seam(tail, node) : node;
    nodes.push(next);
    tail = typeof next === 'string' ? (tail + next).slice(-2) : '';
  };
  for (const part of parts) {
    if (part.kind === 'text') put(part.text);
    else if (part.kind === 'ref') put({ kind: 'ref', id: part.id.split('/').map(slug).join('/'), children: [] });
    else if (part.kind === 'gap') {
      if (!inHeading) put({ kind: 'gap', id: position.id + part.suffix, children: [] });
    } else if (part.kind === 'value') {
      const value = valueOfPart(part, position.scope);
      const text = value === undefined ? placeholder(part.name) : inHeading ? oneLine(value) : value;
      if (value !== undefined && !position.scope.isLocal(part.name)) put(text);
      else put({ kind: 'value', id: part.name, state: inHeading ? 'line' : undefined, children: [text] });
    } else {
      const branch = expandBranch(part, position, inHeading);
      if (isSettled(part, position)) branch.children.forEach(put);
      else put({ kind: 'if', id: part.key, ...branch });
    }
  }
  return nodes;
}

/** The slot's form as its text, when variables leave nothing in it to write. */
export function completeForm({ section, scope }: Position): string | undefined {
  const isKnown = (part: Part): boolean => {
    if (part.kind !== 'if')
      return part.kind === 'text' || (part.kind === 'value' && valueOfPart(part, scope) !== undefined);
    const branch = chooseBranch(part, scope);
    return typeof branch === 'number' && (part.branches[branch]?.parts ?? []).every(isKnown);
  };
  return (section.template.every(isKnown) && showParts(section.template, scope)) || undefined;
}

function expandSlot(position: Position): Mark {
  const { instruction, template, type, columns, prefix } = position.section;
  const slot: Mark = { kind: 'slot', id: position.id, children: ['\n\n'] };
  const isText = type === 'template-text' || (!type && template.some(({ kind }) => kind !== 'text'));
  const text = isText && !instruction.length && !columns && !prefix ? completeForm(position) : undefined;
  if (text) {
    setText(slot, text);
    slot.state = 'auto';
  }
  return slot;
}

/** The next copy of a group. In "Epic {{epic_number}}", the one counter without a value is the copy's number. */
export function expandCopy(draft: Draft, group: Position, number: number, item?: unknown): Mark {
  const position = enter(draft, group, group.section.repeat?.each ?? group.section, number, item);
  const counters = allParts(position.section.title ?? []).flatMap((part) => {
    const isCounter = part.kind === 'value' && /(^|_)(number|num)$/.test(part.name) && !isShared(draft, part.name);
    return isCounter && valueOfPart(part, position.scope) === undefined ? part.name : [];
  });
  if (counters[0] && counters.length === 1) storeVariable(draft, position.id, counters[0], number);
  return expandSection(draft, position);
}

function countSection(draft: Draft): void {
  const count = (sectionsMade.get(draft) ?? 0) + 1;
  sectionsMade.set(draft, count);
  if (count <= MAX_SECTIONS) return;
  const message = 'the document would have more than 20,000 sections';
  throw new BmadError({
    code: 'too-many-sections',
    file: draft.template.file,
    message,
    hint: 'Repeat over shorter lists.',
  });
}

export function expandSection(draft: Draft, position: Position): Mark {
  countSection(draft);
  const { section, id, level, scope } = position;
  if (judge(section.condition, scope) === false) return { kind: 'section', id, state: 'off', children: [] };
  const children = section.repeat
    ? (itemsOf(position) ?? [undefined]).map((item, index) => expandCopy(draft, position, index + 1, item))
    : section.sections.map((child) => expandSection(draft, enter(draft, position, child)));
  const blocks: Node[][] = [
    section.title ? [`${'#'.repeat(Math.min(level, 6))} `, ...expandParts(section.title, position, true)] : [],
    expandParts(section.content, position),
    section.slot ? [expandSlot(position)] : [],
    ...children.map((child) => [child]),
  ];
  const spaced = blocks.filter((block) => block.length).flatMap((block, index) => (index ? ['\n\n', ...block] : block));
  return { kind: 'section', id, children: ['\n', ...spaced, '\n'] };
}
