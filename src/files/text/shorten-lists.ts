/** What a `--brief` form may print, in bytes. */
export const BRIEF_BYTES = 3000;

/** Room for the key that says how much was left out, and for the line end. */
const RESERVE = 16;

/** Takes items off the end of the longest of `lists` until `whole`, which holds them, fits. Returns how many. */
export function shortenLists(whole: object, lists: unknown[][]): number {
  const sizeOf = (value: unknown) => Buffer.byteLength(JSON.stringify(value));
  const sized = lists.map((list) => ({ list, size: sizeOf(list) }));
  let excess = sizeOf(whole) + RESERVE - BRIEF_BYTES;
  let cut = 0;
  while (excess > 0) {
    const [longest] = sized.filter(({ list }) => list.length).sort((a, b) => b.size - a.size);
    if (!longest) break;
    const saved = sizeOf(longest.list.pop()) + (longest.list.length ? 1 : 0);
    longest.size -= saved;
    excess -= saved;
    cut++;
  }
  return cut;
}
