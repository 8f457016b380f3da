export const ANY_DEPTH = '**';

const SPECIAL = /[*?[\]{}()!+@|,\\]/g;
const ESCAPE = /\\(.)/g;

/** Makes a name match only itself. */
export const escapeGlob = (name: string): string => name.replace(SPECIAL, '\\$&');

export const unescapeGlob = (part: string): string => part.replace(ESCAPE, '$1');

/** A choice in braces does not count. */
export const hasWildcard = (part: string): boolean => /[*?[]|[@+!]\(/.test(part.replace(ESCAPE, ''));

/**
 * To us `!draft`, `notes (old)` and `a|b` are plain names, and quotes are part of a name. The library would read a
 * negation, groups and quoted text. Only in a part with `@(a|b)` and its like do brackets and bars mean something.
 */
export function escapePlainSigns(part: string): string {
  const hasGroup = /[@+!*?]\(/.test(part.replace(ESCAPE, ''));
  const signs = hasGroup ? /\\.|["'`]|^!(?!\()/g : /\\.|["'`()|]|(?<!\[)!/g;
  return part.replace(signs, (sign) => (sign.length > 1 ? sign : `\\${sign}`));
}
