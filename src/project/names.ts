import { windowsNameProblem } from '../files/paths.js';
import { RESERVED_FOLDERS } from './layout.js';

export function isSkillName(name: string): boolean {
  return name.length <= 64 && /^[a-z0-9]+(-[a-z0-9]+)*$/.test(name);
}

export function isModuleCode(code: string): boolean {
  return /^[a-z0-9][a-z0-9-]{1,19}$/.test(code) && !RESERVED_FOLDERS.includes(code) && !windowsNameProblem(code);
}

/** Any text as lower-case words joined by hyphens. */
export function slug(text: string, maxLength: number): string {
  const words =
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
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
