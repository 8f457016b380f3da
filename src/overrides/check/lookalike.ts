import { nearest } from '../../files/text/nearest.js';

const wordsOf = (name: string): string[] =>
  name
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split(/[\s_.-]+/);

/**
 * The real name that `name` is a misspelling of. Words are compared one by one, so that `adr_template` stays a
 * team's own key beside `prd_template`.
 */
export function lookalike(name: string, realNames: Iterable<string>): string | undefined {
  const words = wordsOf(name);
  return nearest(name, realNames).find((real) => {
    const realWords = wordsOf(real);
    return realWords.length === words.length
      ? words.every((word, index) => nearest(word, realWords.slice(index, index + 1)).length)
      : nearest(words.join(''), [realWords.join('')], 1).length;
  });
}
