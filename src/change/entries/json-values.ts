// The library finds the places and applies the edits. Its own `modify` is not used: that lays out the neighbouring
// lines anew, and takes their comments along with a value that it removes.
import type { Edit, Node, ParseError } from 'jsonc-parser';
import { BmadError } from '../../files/errors.js';
import { lineAt, refuseConflictMarkers } from '../../files/read-text.js';
import { lineEndOf, type ValueFormat } from './entry.js';

type Path = readonly (string | number)[];

const OPTIONS = { allowTrailingComma: true };

const jsonc = () => require('jsonc-parser') as typeof import('jsonc-parser');
const treeOf = (text: string) => jsonc().parseTree(text, [], OPTIONS) as Node;
const endOf = ({ offset, length }: Node) => offset + length;
const insert = (offset: number, content: string): Edit => ({ offset, length: 0, content });
const cut = (from: number, to: number): Edit => ({ offset: from, length: to - from, content: '' });
const indentAt = (text: string, offset: number) =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset) + 1))?.[0] ?? '';

/** An item, or a key with its value. Of a key that is given twice, the last counts. */
const memberOf = ({ children = [] }: Node, key: string | number): Node | undefined =>
  typeof key === 'number' ? children[key] : children.findLast((member) => member.children?.[0]?.value === key);
const valueIn = (member: Node | undefined) => (member?.type === 'property' ? member.children?.[1] : member);

function commaAfter(text: string, member: Node): number | undefined {
  const scanner = jsonc().createScanner(text, true);
  scanner.setPosition(endOf(member));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

/** The value as it would be written on a line that starts with `indent`, or within a line if there is none. */
function written(text: string, value: unknown, indent: string | undefined): string {
  if (indent === undefined) return JSON.stringify(value);
  return JSON.stringify(value, null, indentUnit(text)).replaceAll('\n', lineEndOf(text) + indent);
}

const indentUnit = (text: string) => /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';

function append(text: string, holder: Node, key: string | number, value: unknown): Edit[] {
  const lineEnd = lineEndOf(text);
  const member = (indent?: string) =>
    (typeof key === 'string' ? `${JSON.stringify(key)}: ` : '') + written(text, value, indent);
  const last = holder.children?.at(-1);
  if (!last) {
    const outer = indentAt(text, holder.offset);
    const inner = outer + indentUnit(text);
    return [insert(holder.offset + 1, lineEnd + inner + member(inner) + lineEnd + outer)];
  }
  const comma = commaAfter(text, last);
  const end = comma === undefined ? endOf(last) : comma + 1;
  const hasLines = text.slice(holder.offset, last.offset).includes('\n');
  const indent = indentAt(text, last.offset);
  // A comment at the end of a line stays with that line.
  const comment = /^(?:[ \t]*\/\*(?:(?!\*\/).)*\*\/)*[ \t]*(?:\/\/.*)?(?=\r?\n)/.exec(text.slice(end))?.[0] ?? '';
  const added = hasLines ? comment + lineEnd + indent + member(indent) : ` ${member()}`;
  const content = comma === undefined ? `,${added}` : `${added},`;
  return [{ offset: end, length: hasLines ? comment.length : 0, content }];
}

function set(text: string, at: Path, value: unknown): string {
  let node = treeOf(text);
  for (const [depth, key] of at.entries()) {
    const next = valueIn(memberOf(node, key));
    if (!next) {
      const wrap = (inner: unknown, step: string | number) => (typeof step === 'number' ? [inner] : { [step]: inner });
      return jsonc().applyEdits(text, append(text, node, key, at.slice(depth + 1).reduceRight(wrap, value)));
    }
    node = next;
  }
  const content = written(text, value, indentAt(text, node.offset));
  return jsonc().applyEdits(text, [{ offset: node.offset, length: node.length, content }]);
}

function remove(text: string, at: Path): string {
  const holder = at.slice(0, -1).reduce((node, key) => valueIn(memberOf(node, key)) as Node, treeOf(text));
  const members = holder.children ?? [];
  const member = memberOf(holder, at.at(-1) as string | number) as Node;
  const previous = members[members.indexOf(member) - 1];
  const comma = commaAfter(text, member) ?? (previous && commaAfter(text, previous));
  const before = text.slice(0, member.offset).replace(/(\r?\n)?[ \t]*$/, '');
  const after = text.slice(endOf(member));
  // The line break before it may be what ends a comment.
  const keepsBreak =
    /\/\/.*$/.test(before.slice(previous ? endOf(previous) : holder.offset)) && !/^[ \t]*,?[ \t]*\r?\n/.test(after);
  const closing = lineEndOf(text) + indentAt(text, holder.offset);
  const wasEmpty = members.length === 1 && before.length === holder.offset + 1 && after.startsWith(closing);
  const edit = cut(keepsBreak ? member.offset : before.length, endOf(member) + (wasEmpty ? closing.length : 0));
  return jsonc().applyEdits(text, comma === undefined ? [edit] : [edit, cut(comma, comma + 1)]);
}

export const JSON_VALUES: ValueFormat = {
  empty: '{}\n',
  parse(text, file) {
    const errors: ParseError[] = [];
    const data: unknown = jsonc().parse(text, errors, OPTIONS);
    if (!errors[0]) return data;
    refuseConflictMarkers(text, file);
    const hint = 'Mend the JSON: look for a missing quote or comma.';
    throw new BmadError({
      code: 'bad-json',
      file,
      line: lineAt(text, errors[0].offset),
      message: 'invalid JSON',
      hint,
    });
  },
  set,
  remove,
};
