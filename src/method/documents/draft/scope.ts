import { fromPlain, isRecord, valueText } from '../../../files/values.js';
import { type Comparison, type Expression, type Path, pathsIn } from '../template/parse-expression.js';
import { answerName } from '../template/parse-text.js';
import type { Condition, IfPart, Part, ValuePart } from '../template/template.js';

/** The variables as one section sees them. */
export interface Scope {
  get(name: string): unknown;
  /** The value was given for a section, and may still be revised. */
  isLocal(name: string): boolean;
  isDeclared(name: string): boolean;
}

/** Own keys only, so that `constructor` is an ordinary name. A spreadsheet's headers may differ in letter case. */
export function member(value: unknown, key: string): unknown {
  if (key === 'length' && (Array.isArray(value) || typeof value === 'string')) return value.length;
  if (typeof value !== 'object' || value === null) return undefined;
  const own = Object.hasOwn(value, key)
    ? key
    : Object.keys(value).find((name) => name.toLowerCase() === key.toLowerCase());
  return own === undefined ? undefined : ((value as Record<string, unknown>)[own] ?? undefined);
}

function valueAtPath({ name, keys: [root = '', ...keys], isWord }: Path, scope: Scope): unknown {
  return scope.get(name) ?? (isWord ? name : keys.reduce(member, scope.get(root)));
}

export const showValue = (value: unknown): string => valueText(fromPlain(value));

/** A list given as text has an item on each line, or commas between them. */
export const splitList = (text: string): string[] =>
  text.split(text.includes('\n') ? '\n' : ',').flatMap((item) => item.trim() || []);

/** Values from the command line are text, so "false" and "no" are false. */
function isTrue(value: unknown): boolean {
  if (typeof value === 'string') return !/^(|false|no|0)\.?$/i.test(value.trim());
  return isRecord(value) || Array.isArray(value) ? Object.keys(value).length > 0 : Boolean(value);
}

/** An accented letter has two encodings, and both must compare equal. */
const comparable = (value: unknown): string => showValue(value).normalize();

function isEqual(a: unknown, b: unknown): boolean {
  if (typeof a === 'boolean' || typeof b === 'boolean') return isTrue(a) === isTrue(b);
  const [left, right] = [comparable(a), comparable(b)];
  const isNumeric = left && right && (typeof a === 'number' || typeof b === 'number');
  return isNumeric ? Number(left) === Number(right) : left === right;
}

function compare(operator: Comparison, a: unknown, b: unknown): boolean {
  if (operator === '==' || operator === '!=') return isEqual(a, b) === (operator === '==');
  if (operator === 'in') return compare('contains', b, a);
  if (a === undefined || b === undefined) return false;
  if (operator === 'contains') {
    return Array.isArray(a) ? a.some((item) => isEqual(item, b)) : comparable(a).includes(comparable(b));
  }
  const [left, right] = [comparable(a), comparable(b)];
  const difference = Number(left) - Number(right);
  const order = Number.isNaN(difference) ? left.localeCompare(right, 'en') : difference;
  return order === 0 ? operator.endsWith('=') : order < 0 === operator.startsWith('<');
}

export function evaluate(expression: Expression, scope: Scope): unknown {
  if (expression.kind === 'literal') return expression.value ?? undefined;
  if (expression.kind === 'path') return valueAtPath(expression, scope);
  const values = expression.items.map((item) => evaluate(item, scope));
  if (expression.kind === 'list') return values;
  if (expression.kind === 'or') return values.find((value) => value !== undefined && value !== '') ?? values.at(-1);
  if (expression.kind === 'compare') return compare(expression.operator, values[0], values[1]);
  return expression.kind === 'not' ? !isTrue(values[0]) : values.every(isTrue);
}

/** A declared variable without a value counts as false. Of an undeclared one nothing is known. */
function unknownPaths(expression: Expression | undefined, scope: Scope): Path[] {
  const isKnown = (name = '') => scope.get(name) !== undefined || scope.isDeclared(name);
  return pathsIn(expression).filter(({ name, keys, isWord }) => !isWord && !isKnown(name) && !isKnown(keys[0]));
}

function judgeExpression(expression: Expression, scope: Scope): boolean | undefined {
  if (expression.kind !== 'and' && expression.kind !== 'or' && expression.kind !== 'not') {
    return unknownPaths(expression, scope).length ? undefined : isTrue(evaluate(expression, scope));
  }
  const verdicts = expression.items.map((item) => judgeExpression(item, scope));
  if (expression.kind === 'not') return verdicts[0] === undefined ? undefined : !verdicts[0];
  const deciding = expression.kind === 'or';
  if (verdicts.includes(deciding)) return deciding;
  return verdicts.includes(undefined) ? undefined : !deciding;
}

/** Whether a condition holds. Nothing, when only the agent can say. */
export function judge(condition: Condition | undefined, scope: Scope): boolean | undefined {
  if (!condition) return true;
  if (condition.expression) return judgeExpression(condition.expression, scope);
  const answer = scope.get(answerName(condition));
  return answer === undefined ? undefined : isTrue(answer);
}

/** The index of the branch that applies (-1 for none), or the question that has to be answered first. */
export function chooseBranch({ branches }: IfPart, scope: Scope): number | { name: string; condition: Condition } {
  for (const [index, { condition }] of branches.entries()) {
    const verdict = judge(condition, scope);
    if (verdict) return index;
    if (verdict === false || !condition) continue;
    return { name: unknownPaths(condition.expression, scope)[0]?.name ?? answerName(condition), condition };
  }
  return -1;
}

export function valueOfPart({ name, expression }: ValuePart, scope: Scope): string | undefined {
  const value = expression ? evaluate(expression, scope) : scope.get(name);
  return value === undefined ? undefined : showValue(value);
}

/** Text for the agent to read. What is not known stays as it was written, and `[[LLM: …]]` goes to `onInstruction`. */
export function showParts(parts: readonly Part[], scope: Scope, onInstruction?: (text: string) => void): string {
  let shown = '';
  const add = (part: Part): void => {
    if (part.kind === 'text') shown += part.text;
    else if (part.kind === 'value') shown += valueOfPart(part, scope) ?? `{{${part.source}}}`;
    else if (part.kind === 'ref') shown += `{{ref:${part.id}}}`;
    else if (part.kind === 'gap') {
      const words = showParts(part.instruction, scope);
      const subject = onInstruction && shown.slice(-200).split('\n').at(-1)?.trim();
      if (onInstruction) onInstruction(subject ? `At "${subject}": ${words}` : words);
      else shown += words;
    } else {
      const branch = chooseBranch(part, scope);
      if (typeof branch === 'number') part.branches[branch]?.parts.forEach(add);
      else {
        for (const [index, { condition, parts: inner }] of part.branches.entries()) {
          shown += condition ? `[[${index ? 'ELSEIF' : 'IF'}: ${condition.source}]]` : '[[ELSE]]';
          inner.forEach(add);
        }
        shown += '[[ENDIF]]';
      }
    }
  };
  parts.forEach(add);
  return shown.trim();
}
