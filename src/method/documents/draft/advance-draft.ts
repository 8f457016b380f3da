import { parseExpression } from '../template/parse-expression.js';
import { allParts, type IfPart, type Section } from '../template/template.js';
import type { Draft } from './draft-file.js';
import { expandBranch, expandSection, oneLine, placeholder } from './expand-section.js';
import { type Mark, setText, textOf } from './markers.js';
import { type Outline, type OutlineNode, outlineOf } from './outline.js';
import { storeVariable } from './position.js';
import { chooseBranch, evaluate, judge, showValue } from './scope.js';

/** How a variable without a value comes up: as a `{{token}}` or in a condition. */
export interface OpenQuestion {
  token?: string;
  condition?: string;
  isProse: boolean;
}

const isOpenValue = (mark: Mark): boolean =>
  mark.kind === 'value' && ['', placeholder(mark.id)].includes(textOf(mark).trim());

function currentValue({ id }: Mark, { scope }: OutlineNode): string | undefined {
  const path = parseExpression(id);
  const value = scope.get(id) ?? (path?.kind === 'path' ? evaluate(path, scope) : undefined);
  return value === undefined ? undefined : showValue(value);
}

function blocksOf({ title = [], content }: Section): Map<string, IfPart> {
  return new Map(allParts([...title, ...content]).flatMap((part) => (part.kind === 'if' ? [[part.key, part]] : [])));
}

/** Puts the branch that now applies into each `if`, and opens a section whose condition has turned true. */
function refreshConditions({ draft, places }: Outline): boolean {
  let changed = false;
  for (const place of places) {
    if (place.mark.state === 'off' && judge(place.section.condition, place.scope) !== false) {
      Object.assign(place.mark, { state: undefined }, expandSection(draft, place));
      changed = true;
    }
    const blocks = blocksOf(place.section);
    for (const mark of place.marks) {
      const block = mark.kind === 'if' && blocks.get(mark.id);
      const branch = block && expandBranch(block, place, allParts(place.section.title ?? []).includes(block));
      if (!branch || branch.state === mark.state) continue;
      Object.assign(mark, branch);
      changed = true;
    }
  }
  return changed;
}

/**
 * Brings the text in line with the variables, after `change` has set some. A value that a person typed over its
 * placeholder becomes the variable's, and stays until that variable is set again.
 */
export function advanceDraft(draft: Draft, change?: () => void): Outline {
  let outline = outlineOf(draft);
  const values = outline.places.flatMap((place) =>
    place.marks.filter(({ kind }) => kind === 'value').map((mark) => ({ mark, place })),
  );
  let adopted = false;
  for (const { mark, place } of values) {
    if (isOpenValue(mark) || currentValue(mark, place) !== undefined) continue;
    storeVariable(draft, place.id, mark.id, textOf(mark));
    adopted = true;
  }
  const before = values.map(({ mark, place }) => currentValue(mark, place));
  change?.();
  for (const [index, { mark, place }] of values.entries()) {
    const value = currentValue(mark, place);
    if (value === undefined || (value === before[index] && !isOpenValue(mark))) continue;
    setText(mark, mark.state === 'line' ? oneLine(value) : value);
  }
  if (change || adopted) outline = outlineOf(draft);
  while (refreshConditions(outline)) outline = outlineOf(draft);
  return outline;
}

/** The variables that a place's heading and fixed text still wait for. */
export function openVariables(place: OutlineNode): Map<string, OpenQuestion> {
  const open = new Map<string, OpenQuestion>();
  const parts = allParts([...(place.section.title ?? []), ...place.section.content]);
  const prose = new Map(
    parts.flatMap((part) => (part.kind === 'value' && !part.expression ? [[part.name, part.source]] : [])),
  );
  const blocks = blocksOf(place.section);
  for (const mark of place.marks) {
    const block = mark.kind === 'if' && blocks.get(mark.id);
    const question = block && chooseBranch(block, place.scope);
    if (typeof question === 'object') {
      open.set(question.name, { condition: question.condition.source, isProse: !question.condition.expression });
    } else if (isOpenValue(mark) && currentValue(mark, place) === undefined) {
      open.set(mark.id, { token: prose.get(mark.id) ?? mark.id, isProse: prose.has(mark.id) });
    }
  }
  return open;
}
