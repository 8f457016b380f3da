// bmad has git ignore a file for as long as it holds personal text. That must not pass for the user's wish to ignore
// it, so such a pattern is spelt as no person would: with a needless backslash before the file's name.

export const escapePattern = (file: string): string => file.replace(/[\\*?[\]]| $/g, '\\$&');

/** For the file at this path from the folder of the ignore file. */
export function guardPattern(file: string): string {
  const start = file.lastIndexOf('/') + 1;
  return `/${escapePattern(file.slice(0, start))}\\${file.charAt(start)}${escapePattern(file.slice(start + 1))}`;
}

export const isGuardPattern = (pattern: string): boolean => /^\/(.*\/)?\\[^/]+$/.test(pattern);
