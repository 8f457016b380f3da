/** Each pair of neighbouring characters, with how often it stands in the text. */
function pairsOf(text: string): Map<string, number> {
  const flat = text.toLowerCase().replace(/\s+/g, ' ');
  const pairs = new Map<string, number>();
  for (let at = 1; at < flat.length; at++) {
    const pair = flat.slice(at - 1, at + 1);
    pairs.set(pair, (pairs.get(pair) ?? 0) + 1);
  }
  return pairs;
}

const total = (pairs: Map<string, number>): number => [...pairs.values()].reduce((sum, count) => sum + count, 0);

/** The index of the candidate that holds most of `wanted`, and least else. Nothing if none is at all like it. */
export function nearestIndex(wanted: string, candidates: readonly string[]): number | undefined {
  const own = pairsOf(wanted);
  let best: { index?: number; score: number } = { score: 0.3 };
  for (const [index, candidate] of candidates.entries()) {
    const theirs = pairsOf(candidate);
    const shared = [...own].reduce((sum, [pair, count]) => sum + Math.min(count, theirs.get(pair) ?? 0), 0);
    // What is looked for is often a few words of a long line, so the rest of the line counts for little.
    const score = shared / (total(own) + 0.15 * (total(theirs) - shared));
    if (score > best.score) best = { index, score };
  }
  return best.index;
}

/** The line of `text` that is most like the longest line of `wanted` that is no longer there. */
export function nearestLine(text: string, wanted: string): { line: number; text: string } | undefined {
  const parts = wanted.split('\n').sort((a, b) => b.length - a.length);
  const lines = text.split('\n');
  const index = nearestIndex(parts.find((part) => !text.includes(part)) ?? (parts[0] as string), lines);
  return index === undefined ? undefined : { line: index + 1, text: (lines[index] as string).trim() };
}
