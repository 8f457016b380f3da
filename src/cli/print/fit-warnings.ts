import type { Diagnostic } from '../../files/errors.js';

/** How many lines of warnings a run prints, unless it is told to print all. */
export const WARNING_LINES = 15;

const linesOf = ({ message, hint }: Diagnostic): number => (hint ? `${message}\n${hint}` : message).split('\n').length;

export const countLines = (warnings: readonly Diagnostic[]): number =>
  warnings.reduce((sum, warning) => sum + linesOf(warning), 0);

/**
 * The warnings that fit in `room` lines, with a last line that counts the rest. Every kind gets a turn before any gets
 * a second, and rare kinds go first, so that a hundred of one kind hide no other.
 */
export function fitWarnings(warnings: readonly Diagnostic[], room: number): Diagnostic[] {
  if (countLines(warnings) <= room) return [...warnings];
  const byCode = new Map<string, Diagnostic[]>();
  for (const warning of warnings) {
    if (!byCode.has(warning.code)) byCode.set(warning.code, []);
    byCode.get(warning.code)?.push(warning);
  }
  const kinds = [...byCode.values()].sort((a, b) => a.length - b.length);
  const shown = new Set<Diagnostic>();
  let left = room - 1;
  for (let turn = 0; turn < room; turn++) {
    // Of a kind too large to be read in full, two examples say as much as ten.
    for (const kind of kinds.filter(({ length }) => turn < (length > room ? 2 : length))) {
      const warning = kind[turn] as Diagnostic;
      if (linesOf(warning) > left) continue;
      left -= linesOf(warning);
      shown.add(warning);
    }
  }
  const counts = kinds.toReversed().flatMap((kind) => {
    const count = kind.filter((warning) => !shown.has(warning)).length;
    return count ? `${count} ${kind[0]?.code}` : [];
  });
  const rest = `${warnings.length - shown.size} more are not shown (${counts.slice(0, 4).join(', ')}${counts.length > 4 ? ', …' : ''})`;
  const summary = { code: 'more-warnings', message: `${rest}. --verbose and --json give all.` };
  return [...[...byCode.values()].flat().filter((warning) => shown.has(warning)), summary];
}
