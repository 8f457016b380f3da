import { MAX_NESTING } from '../../files/limits.js';
import { parseExpression, pathsIn, rootName } from './parse-expression.js';
import { allParts, type Condition, type IfPart, type Part, type Report, slug } from './template.js';

const MARKUP = /\{\{([^{}]*)\}\}|\[\[[ \t]*(?:(LLM|IF|ELSE ?IF|ELIF)[ \t]*:|(ELSE|END ?IF)[ \t]*\]\]|(IF|ELSEIF) )/g;

export function parseCondition(source: string): Condition {
  return { source: source.trim(), expression: parseExpression(source) };
}

/** The name under which the agent's yes or no to a prose condition is kept. */
export const answerName = ({ source }: Condition): string => `if-${slug(source).slice(0, 60).toLowerCase()}`;

/** The part for the text between `{{` and `}}`. */
export function parseToken(inner: string): Part {
  const source = inner.trim();
  if (source.startsWith('ref:')) return { kind: 'ref', id: source.slice(4).trim() };
  const expression = parseExpression(source);
  const [first] = expression?.kind === 'or' && source.includes('||') ? expression.items : [expression];
  if (first?.kind === 'path') return { kind: 'value', source, name: first.name, expression };
  if (first?.kind === 'literal' && /^['"]/.test(source)) return { kind: 'text', text: String(first.value) };
  return { kind: 'value', source, name: slug(source).slice(0, 60).toLowerCase() || 'value' };
}

/** Where the `]]` that ends a directive starts. Brackets inside it, as in `list[0]`, are paired first. */
export function directiveEnd(text: string, from: number): number {
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    if (text[at] === '[') depth++;
    if (text[at] !== ']') continue;
    if (depth === 0 && text[at + 1] === ']') return at;
    depth = Math.max(0, depth - 1);
  }
  return -1;
}

function tokensOnly(text: string): Part[] {
  return text.split(/\{\{([^{}]*)\}\}/).map((piece, i) => (i % 2 ? parseToken(piece) : { kind: 'text', text: piece }));
}

/** A directive alone on its line takes the line with it. Returns the stretch to leave out. */
function widen(text: string, from: number, to: number): [number, number] {
  let [start, end] = [from, to];
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  while (text[end] === ' ' || text[end] === '\t') end++;
  return (text[start - 1] ?? '\n') === '\n' && (text[end] ?? '\n') === '\n' ? [start, end + 1] : [from, to];
}

/** Reads the tokens and directives of a text that starts on `firstLine`, in one pass. */
export function parseText(text: string, firstLine: number, report: Report): Part[] {
  const top: Part[] = [];
  const open: { part: IfPart; line: number }[] = [];
  const current = () => open.at(-1)?.part.branches.at(-1)?.parts ?? top;
  const markup = new RegExp(MARKUP);
  let [done, counted, line] = [0, 0, firstLine];

  for (let match = markup.exec(text); match; match = markup.exec(text)) {
    for (; counted < match.index; counted++) if (text[counted] === '\n') line++;
    const [, token, withText, bare, withoutColon] = match;
    const word = (withText ?? bare ?? withoutColon)?.replace(' ', '');
    const start = markup.lastIndex;
    const end = withText || withoutColon ? directiveEnd(text, start) : start;
    if (end === -1) {
      report('error', line, `[[${word} has no closing ]]`, 'End it with ]], and close each [ inside it.');
      return top;
    }
    const after = end === start && !withText && !withoutColon ? start : end + 2;
    const [from, to] = word && word !== 'LLM' ? widen(text, match.index, after) : [match.index, after];
    if (from > done) current().push({ kind: 'text', text: text.slice(done, from) });
    done = markup.lastIndex = to;

    const inner = text.slice(start, end).trim();
    const block = open.at(-1)?.part;
    if (token !== undefined) {
      current().push(parseToken(token));
    } else if (word === 'LLM') {
      current().push({ kind: 'gap', suffix: '', instruction: tokensOnly(inner) });
    } else if (word === 'IF') {
      if (open.length === MAX_NESTING) {
        report('error', line, `[[IF]] blocks are nested more than ${MAX_NESTING} deep`, 'Flatten them.');
        return top;
      }
      const part: IfPart = { kind: 'if', key: '', branches: [{ condition: parseCondition(inner), parts: [] }] };
      if (!inner) report('error', line, '[[IF:]] has no condition', "Write one, as in [[IF: tier == 'pro']].");
      current().push(part);
      open.push({ part, line });
    } else if (!block) {
      report('error', line, `[[${word}]] has no [[IF: …]] before it`, 'Remove it, or open the block in the same text.');
    } else if (word === 'ENDIF') {
      open.pop();
    } else if (block.branches.at(-1)?.condition) {
      block.branches.push({ condition: word === 'ELSE' ? undefined : parseCondition(inner), parts: [] });
    } else {
      report('error', line, `[[${word}]] follows the [[ELSE]] of its block`, 'Make [[ELSE]] the last branch.');
    }
  }
  if (done < text.length) current().push({ kind: 'text', text: text.slice(done) });
  for (const block of open) {
    report('error', block.line, 'this [[IF: …]] is never closed', 'End its block with [[ENDIF]].');
  }
  return top;
}

/** The variables that the parts read, by the first word of their paths. */
export function variablesIn(parts: readonly Part[]): string[] {
  const expressions = allParts(parts).flatMap((part) => {
    if (part.kind === 'if') return part.branches.map(({ condition }) => condition?.expression);
    return part.kind === 'value' ? [part.expression] : [];
  });
  return expressions.flatMap(pathsIn).map(({ name }) => rootName(name));
}
