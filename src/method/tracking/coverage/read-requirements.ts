import { leadingRequirementId } from '../ids.js';
import type { Line } from '../read-lines.js';
import { mapLines } from './coverage-map.js';

export interface RequirementLine extends Line {
  id: string;
  /** What follows the id. */
  rest: string;
  /** It has the form "FR1: …". */
  isStated: boolean;
}

export type RequirementState = 'active' | 'deferred' | 'withdrawn';

export function stateOf(text: string): RequirementState {
  if (text.startsWith('~~') || /[([]withdrawn\b/i.test(text)) return 'withdrawn';
  return /[([](deferred\b|(growth|vision|future|post-mvp)[)\]])/i.test(text) ? 'deferred' : 'active';
}

export function readRequirements(lines: Line[]) {
  const inMap = mapLines(lines);
  const candidates = lines.flatMap((line): RequirementLine | [] => {
    const start = leadingRequirementId(line.text);
    if (!start) return [];
    const isStated = !inMap.has(line) && /^ ?(\([^)]*\) ?|\[[^\]]*\] ?)?(:|[.–—-] )/.test(start.rest);
    const isEntry = line.level !== undefined || /^\s*([-*+|]|\d+[.)])/.test(line.raw);
    return isStated || (isEntry && !/^ ?(,|[-–]\w|and |to )/.test(start.rest)) ? { ...line, ...start, isStated } : [];
  });
  // "FR1: …" defines. A table row or heading that starts with the id does so only where nothing else does.
  const defined = new Map<string, RequirementLine>();
  const duplicates: RequirementLine[] = [];
  for (const candidate of candidates) {
    const first = defined.get(candidate.id);
    if (!first || (candidate.isStated && !first.isStated)) defined.set(candidate.id, candidate);
    else if (candidate.isStated) duplicates.push(candidate);
  }
  // The heading "FR1: Input" above FR1.1 and FR1.2 names a group, and is no requirement itself.
  const parents = new Set([...defined.keys()].map(groupOf));
  const isTitle = ({ level, raw }: RequirementLine) => level !== undefined || /^\*\*[^*]+\*\*$/.test(raw.trim());
  const groups = new Set(
    [...defined.values()].filter((one) => parents.has(one.id) && isTitle(one)).map(({ id }) => id),
  );
  return { defined, duplicates, groups };
}

/** `FR1` for `FR1.2`, and empty for an id without a dot. */
export const groupOf = (id: string): string => id.slice(0, Math.max(id.lastIndexOf('.'), 0));
