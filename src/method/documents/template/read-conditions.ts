import { type Expression, type Path, pathsIn, rootName } from './parse-expression.js';
import { allSections, type Condition, partsOf, type Report, type Section, type Template } from './template.js';

/** A section's own condition, and those of its `[[IF]]` blocks. */
export function conditionsOf(section: Section): Condition[] {
  const branches = partsOf(section).flatMap((part) => (part.kind === 'if' ? part.branches : []));
  return [section, ...branches].flatMap(({ condition }) => condition ?? []);
}

/** The names that stand where a value is expected: `a == WORD`, `a contains WORD`, `a in [WORD]`, `WORD in a`. */
function valueNames(expression: Expression | undefined): Path[] {
  if (!expression || expression.kind === 'literal' || expression.kind === 'path') return [];
  if (expression.kind !== 'compare') return expression.items.flatMap(valueNames);
  const [left, right] = expression.items;
  const isReversed = expression.operator === 'in' && right.kind !== 'list';
  const [subject, value] = isReversed ? [right, left] : [left, right];
  if (subject.kind !== 'path' || /[<>]/.test(expression.operator)) return [];
  const values = value.kind === 'list' ? value.items : [value];
  return values.filter((one): one is Path => one.kind === 'path' && one.keys.length === 1);
}

/** The names that the template treats as variables anywhere but in a comparison's value. */
function knownNames(template: Template, candidates: ReadonlySet<Path>): Set<string> {
  const sections = allSections(template.root);
  const expressions = sections.flatMap((section) => [
    section.repeat?.list,
    ...conditionsOf(section).map(({ expression }) => expression),
    ...partsOf(section).map((part) => (part.kind === 'value' ? part.expression : undefined)),
  ]);
  const used = expressions.flatMap(pathsIn).filter((one) => !candidates.has(one));
  const items = sections.flatMap(({ repeat }) => repeat?.item ?? []);
  return new Set([...template.variables.keys(), ...items, ...used.map(({ name }) => rootName(name))]);
}

/** "Prices in euros" is a sentence for the agent, though it can be read as an expression. */
const hasOperator = ({ source }: Condition): boolean => /=|\[|\.(includes|contains)\(/.test(source);

/** Lets a bare word in a comparison stand for itself, and reports each comparison that may not do what it says. */
export function readConditions(template: Template, report: Report): void {
  const found = allSections(template.root).flatMap((section) =>
    conditionsOf(section).map((condition) => ({
      condition,
      line: section.line,
      names: valueNames(condition.expression),
    })),
  );
  const known = knownNames(template, new Set(found.flatMap(({ names }) => names)));
  for (const { condition, line, names } of found) {
    const { source, expression } = condition;
    if (!expression && /[=!]=/.test(source)) {
      const message = `the condition "${source}" cannot be evaluated, so the agent is asked whether it holds`;
      report('warning', line, message, "Put text in quotes, as in phase == 'early planning'.");
    }
    const isAboutVariable = pathsIn(expression).some(({ name }) => template.variables.has(rootName(name)));
    const words = hasOperator(condition) || isAboutVariable ? names.filter(({ name }) => !known.has(name)) : [];
    for (const word of words) {
      word.isWord = true;
      template.draftFormat = 3;
      const message = `in "${source}", ${word.name} is no variable of this template, so it is read as text`;
      report('warning', line, message, `Write '${word.name}' in quotes, or declare the variable.`);
    }
  }
}
