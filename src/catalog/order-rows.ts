import { type HelpRow, listCell } from './help-row.js';

export const isAnytime = ({ phase }: HelpRow): boolean => /^(anytime)?$/i.test(phase);

export const phaseNumber = (phase: string): number => Number(/^\d+/.exec(phase)?.[0] ?? Infinity);

/** For each row, the rows that its own or their ordering cells put before it. */
export function findPredecessors(rows: readonly HelpRow[]): Map<HelpRow, HelpRow[]> {
  const bySkill = new Map<string, HelpRow[]>();
  for (const row of rows) bySkill.set(row.skill, [...(bySkill.get(row.skill) ?? []), row]);
  const named = (cell: string, from: HelpRow) =>
    listCell(cell).flatMap((reference) => {
      const [skill = '', action] = reference.split(':');
      const all = (bySkill.get(skill) ?? []).filter((row) => row !== from);
      const exact = all.filter((row) => row.action === (action ?? ''));
      const matches = exact.length || action ? exact : all;
      const near = matches.filter((row) => row.module === from.module);
      return near.length ? near : matches;
    });
  const predecessors = new Map(rows.map((row) => [row, named(row['preceded-by'], row)]));
  for (const row of rows) for (const later of named(row['followed-by'], row)) predecessors.get(later)?.push(row);
  return predecessors;
}

/** One module's phases: by the ordering cells of their rows, then by number, then by first appearance. */
export function orderPhases(rows: readonly HelpRow[], predecessors: Map<HelpRow, HelpRow[]>): string[] {
  const phased = rows.filter((row) => !isAnytime(row));
  const earlier = new Map(phased.map(({ phase }) => [phase, new Set<string>()]));
  for (const row of phased) {
    for (const { phase, module } of predecessors.get(row) ?? []) {
      if (module === row.module && phase !== row.phase) earlier.get(row.phase)?.add(phase);
    }
  }
  const left = new Set([...earlier.keys()].sort((a, b) => phaseNumber(a) - phaseNumber(b) || 0));
  const ordered: string[] = [];
  while (left.size) {
    const isFree = (phase: string) => ![...(earlier.get(phase) ?? [])].some((before) => left.has(before));
    // Where the cells form a circle, no phase is free and the numbers decide.
    const phase = [...left].find(isFree) ?? [...left][0] ?? '';
    left.delete(phase);
    ordered.push(phase);
  }
  return ordered;
}
