/** Pairs of words outlast new line breaks and small edits, and say more of a text than single words do. */
function wordPairs(text: string): Set<string> {
  const words = text.toLowerCase().match(/\p{Ideographic}|(?:(?!\p{Ideographic})[\p{L}\p{M}\p{N}])+/gu) ?? [];
  return new Set(words.slice(1).map((word, at) => `${words[at]} ${word}`));
}

/** Returns how much of its wording another text shares with this one, from 0 to 1. */
export function likenessTo(text: string): (other: string) => number {
  const own = wordPairs(text);
  return (other) => {
    const theirs = wordPairs(other);
    const shared = [...theirs].filter((pair) => own.has(pair)).length;
    return shared && (2 * shared) / (own.size + theirs.size);
  };
}
