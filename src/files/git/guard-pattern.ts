// bmad has git ignore a file for as long as it holds personal text. That must not pass for the user's wish to ignore
// it, so such a pattern is spelt as no person would: with a needless backslash before the file's name.

export const escapePattern = (file: string): string => file.replace(/[\\*?[\]]| $/g, '\\$&');

/** For the file at this path from the folder of the ignore file. */
export function guardPattern(file: string): string {
  const start = file.lastIndexOf('/') + 1;
  return `/${escapePattern(file.slice(0, start))}\\${file.charAt(start)}${escapePattern(file.slice(start + 1))}`;
}

export const isGuardPattern = (pattern: string): boolean => /^\/(.*\/)?\\[^/]+$/.test(pattern);

/** An ignore file with these lines as bmad's block of this title. A new block goes first, so that the user's lines overrule it. */
export function withGuards(file: Buffer, title: string, lines: string[]): Buffer {
  const [start, end] = [`# bmad keeps these personal files out of git${title}\n`, '# end of personal files\n'];
  const block = Buffer.from(lines.length ? start + lines.map((line) => `${line}\n`).join('') + end : '');
  const from = file.indexOf(start);
  const to = from === -1 ? -1 : file.indexOf(end, from);
  return Buffer.concat(to === -1 ? [block, file] : [file.subarray(0, from), block, file.subarray(to + end.length)]);
}
