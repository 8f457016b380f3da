/** Edit distance in which swapping two neighbours counts as one edit. It gives up once it is over `limit`. */
function distance(a: string, b: string, limit: number): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        (last[j] ?? 0) + 1,
        (row[j - 1] ?? 0) + 1,
        (last[j - 1] ?? 0) + Number(a[i - 1] !== b[j - 1]),
        swapped ? (beforeLast[j - 2] ?? 0) + 1 : Infinity,
      );
    }
    if (Math.min(...row) > limit) return Infinity;
    beforeLast = last;
    last = row;
  }
  return last[b.length] ?? 0;
}

/** The candidates within `maxDistance` edits of `name`, closest first. Case does not count. */
export function nearest(
  name: string,
  candidates: Iterable<string>,
  maxDistance = Math.min(3, Math.max(1, Math.floor(name.length / 3))),
): string[] {
  return [...new Set(candidates)]
    .filter((candidate) => Math.abs(candidate.length - name.length) <= maxDistance)
    .map((candidate) => ({ candidate, edits: distance(name.toLowerCase(), candidate.toLowerCase(), maxDistance) }))
    .filter(({ edits }) => edits <= maxDistance)
    .sort((a, b) => a.edits - b.edits)
    .map(({ candidate }) => candidate);
}

/** A hint for an unknown name: the likely ones, else `otherwise`, else the valid ones. */
export function suggest(name: string, candidates: Iterable<string>, otherwise?: string): string {
  const all = [...new Set(candidates)];
  const partial = name.length > 1 ? all.filter((candidate) => candidate.includes(name.toLowerCase())) : [];
  const likely = [...new Set([...nearest(name, all), ...partial])].slice(0, 3);
  if (likely.length) return `Did you mean ${likely.join(' or ')}?`;
  if (otherwise) return otherwise;
  if (!all.length) return 'There are none to choose from.';
  return `Choose from: ${all.slice(0, 20).join(', ')}${all.length > 20 ? ', …' : '.'}`;
}
