import type { Line } from './read-lines.js';

/** One free word after `FRs` lets in `FRs addressed` and other languages. */
export const COVERS =
  /^(?:covers|(?:(?:non-)?functional )?requirements?(?: covered| addressed)?|n?frs?(?: covered)?|n?frs \p{L}+(?= ?:)) ?(?:[:|] ?|$)/iu;
export const DEPENDS = /^(?:depends on|dependencies|prerequisites?) ?(?:[:|] ?|$)/i;

const LONGEST_LIST = 100;

const isListItem = ({ raw }: Line): boolean => /^\s*([-*+]|\d+[.)]) /.test(raw);
const isOnlyIds = (text: string): boolean => !/\p{L}{2}/u.test(text.replace(/\([^)]*\)|N?FR(-[A-Z]+)?|and/g, ''));

/** An editor or a formatter wraps a long list of ids. A sentence on the next line is no part of it. */
function continues(value: string, above: Line, line: Line): boolean {
  if (line.line !== above.line + 1 || line.level || isListItem(line) || /^[\p{L} ]+:/u.test(line.text)) return false;
  const isInRemark = value.lastIndexOf('(') > value.lastIndexOf(')');
  return isInRemark || /(?:[,;&/–-]|\band|\bto|\bthrough)$/.test(value) || isOnlyIds(line.text);
}

function valueFrom(lines: Line[], index: number, start: string): string {
  const below = lines.slice(index + 1, index + LONGEST_LIST);
  let value = start;
  let above = lines[index] as Line;
  for (const [at, line] of below.entries()) {
    if (!start && !line.level && (at === 0 || isListItem(line))) value += `\n${line.text}`;
    else if (continues(value, above, line)) value += ` ${line.text}`;
    else break;
    above = line;
  }
  return value;
}

/** What follows a label, on its line, wrapped, or in the list below it. Nothing if the label is absent. */
export function labelled(lines: Line[], label: RegExp): string | undefined {
  const values = lines.flatMap(({ text }, index) => {
    const match = label.exec(text);
    return match ? valueFrom(lines, index, text.slice(match[0].length)) : [];
  });
  return values.length ? values.join('\n') : undefined;
}
