import { windowsNameProblem } from '../files/paths.js';
import { RESERVED_FOLDERS } from './layout.js';

/** A name that every AI tool takes. New skills get no other. */
export function isPlainSkillName(name: string): boolean {
  return name.length <= 64 && /^[a-z0-9]+(-[a-z0-9]+)*$/.test(name);
}

/** Most names are, and then no table of Unicode has to be loaded. */
const isAscii = (text: string): boolean => /^[ -~]*$/.test(text);

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{M}\p{Nd}]+/gu) ?? [];

/** A name that a skill can be installed under: lower-case words of any script, joined by hyphens or underscores. */
export function isSkillName(name: string): boolean {
  return (
    isPlainSkillName(name) ||
    (name.length <= 64 && name !== '' && wordsOf(name).join('-') === name.replaceAll('_', '-'))
  );
}

/** Any text as a skill's name. Accents go, and letters of other scripts stay. */
export function toSkillName(text: string): string {
  const isLatin = isAscii(text) || !/(?!\p{Script=Latin})\p{L}/u.test(text);
  if (isLatin) return slug(text, 64);
  return wordsOf(text.normalize()).join('-').slice(0, 64).replace(/-$/, '');
}

export function isModuleCode(code: string): boolean {
  return /^[a-z0-9][a-z0-9-]{1,19}$/.test(code) && !RESERVED_FOLDERS.includes(code) && !windowsNameProblem(code);
}

/** Any text as lower-case words joined by hyphens. */
export function slug(text: string, maxLength: number): string {
  const plain = isAscii(text) ? text : text.normalize('NFKD').replace(/\p{M}/gu, '');
  const words = plain.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return words.join('-').slice(0, maxLength).replace(/-$/, '');
}

/** A valid code for something that declares none, with a number after it while `isTaken` says so. */
export function deriveCode(name: string, isTaken: (code: string) => boolean = () => false): string {
  const long = slug(name, 21);
  const base = (long.length > 20 && /^(.{2,20})-/.exec(long)?.[1]) || slug(name, 20) || 'skills';
  let code = base;
  for (let n = 2; code === 'core' || !isModuleCode(code) || isTaken(code); n++) {
    code = `${slug(base, 19 - String(n).length)}-${n}`;
  }
  return code;
}
