import { codePoint, findInLine } from './find-hidden.js';

const UNSEEN = /(?:\p{Default_Ignorable_Code_Point}|(?![\t\n])\p{Cc})+/gu;
/** A terminal would act on these, so they are never printed as they are. */
const CONTROLS = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/u;
/** An emoji or a letter of another script, which a joiner, a selector or a mark may belong to. */
const NEEDS_THEM = /[^\0-\u024f]/u;

function escapeLine(line: string): string {
  const found = findInLine(line);
  return line.replace(UNSEEN, (run: string, index: number) => {
    const beside = line.charAt(index - 1) + line.charAt(index + run.length);
    if (!found.length && !CONTROLS.test(run) && NEEDS_THEM.test(beside)) return run;
    return [...run].map((char) => `<${codePoint(char)}>`).join('');
  });
}

/** Writes what could not be seen as `<U+202E>`, and leaves emoji and the scripts that need invisible characters whole. */
export const escapeHidden = (text: string): string => text.split('\n').map(escapeLine).join('\n');

/** The same JSON value, with every invisible character written as an escape. */
export function escapeHiddenInJson(json: string): string {
  const asUnits = (run: string) =>
    run.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return json.replace(UNSEEN, asUnits);
}
