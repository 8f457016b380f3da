// Which skills a file of `_shared/` is for.
import type { Table } from '../../files/values.js';

export const APPLIES_TO = 'applies_to';

export interface SkillIdentity {
  name: string;
  /** The code of its module. It is asked only for a pattern that names one. */
  module(): string | undefined;
}

export function patternsOf(table: Table): string[] {
  return [table.get(APPLIES_TO) ?? []].flat().flatMap((pattern) => (typeof pattern === 'string' ? pattern.trim() : []));
}

/** A star stands for any text. */
function fitsStars(pattern: string, text: string): boolean {
  const [first = '', ...others] = pattern.split('*');
  const last = others.pop();
  if (last === undefined) return text === first;
  let at = first.length;
  for (const part of others) {
    const found = text.indexOf(part, at);
    if (found === -1) return false;
    at = found + part.length;
  }
  return text.startsWith(first) && text.slice(at).endsWith(last);
}

/** `pattern` is `NAME` or `MODULE:NAME`. A `!` in front of it is passed over. */
export function namesSkill(pattern: string, skill: SkillIdentity): boolean {
  const [name = '', module] = pattern.replace(/^!/, '').split(':').reverse();
  return fitsStars(name, skill.name) && (module === undefined || fitsStars(module, skill.module() ?? ''));
}

/** Some pattern names the skill, and none that starts with `!` does. */
export function appliesTo(patterns: readonly string[], skill: SkillIdentity): boolean {
  const naming = patterns.filter((pattern) => namesSkill(pattern, skill));
  return naming.length > 0 && !naming.some((pattern) => pattern.startsWith('!'));
}

/** What a shared file says to this skill. Nothing if it is for others. */
export function sharedPart(table: Table, skill: SkillIdentity): Table | undefined {
  return appliesTo(patternsOf(table), skill) ? new Map([...table].filter(([key]) => key !== APPLIES_TO)) : undefined;
}
