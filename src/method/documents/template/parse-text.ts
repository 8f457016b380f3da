import { MAX_NESTING } from '../../../files/limits.js';
import { parseExpression, pathsIn, rootName } from './parse-expression.js';
import { allParts, type Condition, type IfPart, type Part, type Report, slug } from './template.js';

export const DIRECTIVE =
  /\[\[[ \t]*(?:(?<withText>LLM|IF|ELSE ?IF|ELIF)[ \t]*:|(?<bare>ELSE|END ?IF)[ \t]*\]\]|(?<withoutColon>IF|ELSEIF) )/;
const MARKUP = new RegExp(`\\{\\{([^{}]*)\\}\\}|${DIRECTIVE.source}`, 'g');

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

/** Nests parts into `[[IF]]` blocks as a reader meets them. */
export class BlockBuilder {
  private readonly top: Part[] = [];
  private readonly open: { part: IfPart; line: number }[] = [];

  constructor(private readonly report: Report) {}

  add(part: Part): void {
    (this.open.at(-1)?.part.branches.at(-1)?.parts ?? this.top).push(part);
  }

  /** `word` is IF, ELSEIF, ELIF, ELSE or ENDIF. Returns whether reading can go on. */
  direct(word: string, inner: string, line: number): boolean {
    const error = (message: string, hint: string) => this.report('error', line, message, hint);
    const block = this.open.at(-1)?.part;
    if (word === 'IF') {
      if (this.open.length === MAX_NESTING) {
        error(`[[IF]] blocks are nested more than ${MAX_NESTING} deep`, 'Flatten them.');
        return false;
      }
      const part: IfPart = { kind: 'if', key: '', branches: [{ condition: parseCondition(inner), parts: [] }] };
      if (!inner) error('[[IF:]] has no condition', "Write one, as in [[IF: tier == 'pro']].");
      this.add(part);
      this.open.push({ part, line });
    } else if (!block) {
      error(`[[${word}]] has no [[IF: …]] before it`, 'Remove it, or open the block in the same text.');
    } else if (word === 'ENDIF') {
      this.open.pop();
    } else if (block.branches.at(-1)?.condition) {
      block.branches.push({ condition: word === 'ELSE' ? undefined : parseCondition(inner), parts: [] });
    } else {
      error(`[[${word}]] follows the [[ELSE]] of its block`, 'Make [[ELSE]] the last branch.');
    }
    return true;
  }

  /** After an error that ended the reading, blocks that are still open are no further news. */
  finish(isWhole = true): Part[] {
    for (const { line } of isWhole ? this.open : [])
      this.report('error', line, 'this [[IF: …]] is never closed', 'End its block with [[ENDIF]].');
    return this.top;
  }
}

export interface Directive {
  word: string;
  inner: string;
  /** The stretch of text that it takes. */
  from: number;
  to: number;
}

/** Reads the rest of a `[[…]]` whose start matched `DIRECTIVE`. Reports one that has no end. */
export function readDirective(
  text: string,
  match: RegExpExecArray,
  line: number,
  report: Report,
): Directive | undefined {
  const { withText, bare, withoutColon } = match.groups ?? {};
  const word = (withText ?? bare ?? withoutColon ?? '').replace(' ', '');
  const start = match.index + match[0].length;
  const end = bare ? start - 2 : directiveEnd(text, start);
  if (end === -1) {
    report('error', line, `[[${word} has no closing ]]`, 'End it with ]], and close each [ inside it.');
    return undefined;
  }
  const [from, to] = word === 'LLM' ? [match.index, end + 2] : widen(text, match.index, end + 2);
  return { word, inner: text.slice(start, end).trim(), from, to };
}

/** The text of an `[[LLM: …]]`. It is prose, which may only mention a directive, so blocks that do not pair stay text. */
export function parseInstruction(text: string, line: number, report: Report): Part[] {
  if (/\[\[[ \t]*LLM/.test(text)) return tokensOnly(text);
  let isSound = true;
  const parts = parseText(text, line, (_, at, message, hint) => {
    if (isSound) report('warning', at, `${message}, so the blocks of this [[LLM: …]] are not evaluated`, hint);
    isSound = false;
  });
  return isSound ? parts : tokensOnly(text);
}

/** Reads the tokens and directives of a text that starts on `firstLine`, in one pass. */
export function parseText(text: string, firstLine: number, report: Report): Part[] {
  const blocks = new BlockBuilder(report);
  const markup = new RegExp(MARKUP);
  let [done, counted, line] = [0, 0, firstLine];

  for (let match = markup.exec(text); match; match = markup.exec(text)) {
    for (; counted < match.index; counted++) if (text[counted] === '\n') line++;
    const token = match[1];
    const found =
      token === undefined
        ? readDirective(text, match, line, report)
        : { word: '', inner: token, from: match.index, to: markup.lastIndex };
    if (!found) return blocks.finish(false);
    const { word, inner, from, to } = found;
    if (from > done) blocks.add({ kind: 'text', text: text.slice(done, from) });
    done = markup.lastIndex = to;
    if (!word) blocks.add(parseToken(inner));
    else if (word === 'LLM')
      blocks.add({ kind: 'gap', suffix: '', instruction: parseInstruction(inner, line, report) });
    else if (!blocks.direct(word, inner, line)) return blocks.finish(false);
  }
  if (done < text.length) blocks.add({ kind: 'text', text: text.slice(done) });
  return blocks.finish();
}

/** The variables that the parts read, by the first word of their paths. */
export function variablesIn(parts: readonly Part[]): string[] {
  const expressions = allParts(parts).flatMap((part) => {
    if (part.kind === 'if') return part.branches.map(({ condition }) => condition?.expression);
    return part.kind === 'value' ? [part.expression] : [];
  });
  return expressions.flatMap(pathsIn).map(({ name }) => rootName(name));
}
