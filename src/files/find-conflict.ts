// Git's markers break JSON or a TOML key, and the parser says so. In prose, or inside a string, they break nothing.
import { BmadError, type Diagnostic } from './errors.js';

const MARKS = /^(?:(<{7})(?: |\r?$)|(={7})\r?$|(>{7})(?: |\r?$)| {0,3}(`{3,}|~{3,}))/;

/** The first whole conflict. One inside a code block is taken for an example, unless `inCode` is set. */
export function findConflict(
  text: string | undefined,
  file: string,
  { inCode = false } = {},
): (Diagnostic & { hint: string }) | undefined {
  let fence = '';
  let start = 0;
  let isDivided = false;
  for (const [index, line] of text?.includes('<<<<<<<') ? text.split('\n').entries() : []) {
    const [, opens, divides, closes, code] = MARKS.exec(line) ?? [];
    if (code && !start) fence = fence ? (code.startsWith(fence) ? '' : fence) : code;
    if (opens && (inCode || !fence)) [start, isDivided] = [index + 1, false];
    isDivided ||= divides !== undefined;
    if (!closes || !start || !isDivided) continue;
    const hint = 'Keep the lines you want, and delete the <<<<<<<, ======= and >>>>>>> lines.';
    return { code: 'merge-conflict', file, line: start, message: 'this file holds git conflict markers', hint };
  }
  return undefined;
}

export function refuseConflict(text: string | undefined, file: string): void {
  const conflict = findConflict(text, file);
  if (conflict) throw new BmadError(conflict);
}
