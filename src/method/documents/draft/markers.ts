import { BmadError } from '../../../files/errors.js';
import { MAX_NESTING } from '../../../files/limits.js';

const KINDS = ['section', 'slot', 'gap', 'value', 'if', 'ref'] as const;

/**
 * A stretch of a draft between two comments. `section` and `slot` stand on lines of their own; the others may be
 * inside a line. All text around and inside marks is literal, so nothing that was written is ever read as a token.
 */
export interface Mark {
  kind: (typeof KINDS)[number];
  id: string;
  /**
   * Of a section: `skipped`, `kept` (its condition was judged true) or `off` (its condition is false). Of a slot or
   * gap: `empty` (answered with nothing) or `auto` (filled from variables). Of a value: `line` (it is in a heading).
   * Of an `if`: the number of the branch that it holds.
   */
  state?: string;
  line?: number;
  children: Node[];
}

export type Node = string | Mark;

// Backslashes are part of the pattern so that escaping can always be undone.
const escapeText = (text: string): string => text.replace(/(<!--[ \t]*bmad)(\\*:)/g, '$1\\$2');
const restoreText = (text: string): string => text.replace(/(<!--[ \t]*bmad)\\(\\*:)/g, '$1$2');

export const opener = ({ kind, id, state }: Omit<Mark, 'children'>): string =>
  `<!-- bmad:${kind} ${id}${state ? ` ${state}` : ''} -->`;
export const closer = ({ kind, id }: Omit<Mark, 'children'>): string => `<!-- bmad:/${kind} ${id} -->`;

export function formatNodes(nodes: readonly Node[]): string {
  let [done, text] = ['', ''];
  for (const node of nodes) {
    if (typeof node === 'string') text += node;
    else [done, text] = [done + escapeText(text) + opener(node) + formatNodes(node.children) + closer(node), ''];
  }
  return done + escapeText(text);
}

export function damaged(file: string, line: number | undefined, cause: string, hint: string): BmadError {
  return new BmadError({ code: 'damaged-draft', file, line, message: `the markers are damaged: ${cause}`, hint });
}

export function parseNodes(body: string, file: string, firstLine: number): Node[] {
  const top: Node[] = [];
  const open: Mark[] = [];
  const form = /<!--[ \t]*bmad:(\/?)(\w+) +([^\s<>]+)(?: +(\w+))? *-->/y;
  let [done, counted, line] = [0, 0, firstLine];
  const unclosed = (mark: Mark) =>
    damaged(file, mark.line, `${opener(mark)} is never closed`, `Put ${closer(mark)} back after its text.`);

  for (const { index } of body.matchAll(/<!--[ \t]*bmad:/g)) {
    for (; counted < index; counted++) if (body[counted] === '\n') line++;
    form.lastIndex = index;
    const [, closing, word, id = '', state] = form.exec(body) ?? [];
    const kind = KINDS.find((name) => name === word);
    if (!kind) throw damaged(file, line, 'this one cannot be read', 'Restore it, as in <!-- bmad:slot goals -->.');
    const inner = open.at(-1);
    if (index > done) (inner?.children ?? top).push(restoreText(body.slice(done, index)));
    done = form.lastIndex;
    const mark: Mark = { kind, id, state, line, children: [] };
    if (!closing) {
      const mayHold = inner?.kind === 'section' || (inner?.kind === 'if' && kind !== 'section');
      if (inner && (!mayHold || open.length > 3 * MAX_NESTING)) throw unclosed(inner);
      (inner?.children ?? top).push(mark);
      open.push(mark);
    } else if (inner?.kind === kind && inner.id === id) {
      open.pop();
    } else if (inner && open.some((outer) => outer.kind === kind && outer.id === id)) {
      throw unclosed(inner);
    } else {
      throw damaged(file, line, `${closer(mark)} was never opened`, `Put ${opener(mark)} back before its text.`);
    }
  }
  const last = open.at(-1);
  if (last) throw unclosed(last);
  if (done < body.length) top.push(restoreText(body.slice(done)));
  return top;
}

/** The marks of a section, without those of the sections inside it. */
export function ownMarks({ children }: Mark): Mark[] {
  return children.flatMap((node) =>
    typeof node === 'string' || node.kind === 'section' ? [] : [node, ...ownMarks(node)],
  );
}

/** Drops blank lines at both ends. The first line keeps its indent, which may make it code. */
export function trimLines(text: string): string {
  const start = text.length - text.trimStart().length;
  return text.slice(text.lastIndexOf('\n', start) + 1).trimEnd();
}

export const textOf = ({ children }: Mark): string =>
  trimLines(children.filter((node) => typeof node === 'string').join(''));

export function setText(mark: Mark, text: string): void {
  mark.children = [mark.kind === 'slot' ? `\n${text}\n` : text];
}
