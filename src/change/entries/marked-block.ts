import { lineEndOf } from './entry.js';

const START = '# bmad: start. bmad rewrites these lines, and `bmad uninstall` removes them.';
const END = '# bmad: end';
const MADE_FILE = '# bmad made this file.';
/** With this line, a team keeps the block out of a file. */
const OFF = /^# bmad: off\s*$/m;
const BLOCK = /(\r?\n)?^# bmad: start\b[\s\S]*?^# bmad: end\r?(?:\n|(?![\s\S]))/gm;

/** Adding a block adds one line end before it. That goes too, unless it now separates two lines of the user's. */
function withoutBlocks(text: string): string {
  return text.replace(BLOCK, (block, lineEnd = '', at: number) => {
    const separates = at > 0 && text[at - 1] !== '\n' && at + block.length < text.length;
    return separates ? lineEnd : '';
  });
}

/**
 * `text` with `lines` as bmad's block, or with no lines as it was before it had one, to the byte. Nothing stands for a
 * file that does not exist.
 */
export function withBlock(text: string | undefined, lines: readonly string[]): string | undefined {
  const isOurs = text === undefined || text.includes(MADE_FILE);
  if (!lines.length || OFF.test(text ?? '')) {
    const rest = withoutBlocks(text ?? '');
    return isOurs && !rest ? undefined : rest;
  }
  const end = lineEndOf(text);
  const block = [START, ...(isOurs ? [MADE_FILE] : []), ...lines, END].map((line) => line + end).join('');
  if (!text?.match(BLOCK)) return text ? text + end + block : block;
  // It stays where it stands, because the user's lines below it may overrule it. A merge can leave a second one.
  let count = 0;
  return text.replace(BLOCK, (_, lineEnd = '') => lineEnd + (count++ ? '' : block));
}

/** The lines of bmad's block in a text. */
export function blockIn(text: string | undefined): string[] {
  const lines = text?.match(BLOCK)?.[0]?.trim().split(/\r?\n/) ?? [];
  return lines.slice(1, -1).filter((line) => line !== MADE_FILE);
}
