/** Words that say what form an output has, not which output it is. */
const GENERIC = new Set(
  'a an the of for with optional updated document doc file report summary session output artifact md html json yaml'.split(
    ' ',
  ),
);

/** A file with one of these in its name is about a document, and is not that document. */
const ABOUT = ['validation', 'review', 'checklist', 'template'];

function wordsOf(text: string): string[] {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.map((word) => word.replace(/ies$/, 'y').replace(/(?<=..[^s])s$/, ''));
}

export interface Candidate {
  file: string;
  /** Its path from the name of the searched folder on. */
  name: string;
}

/**
 * Matches a description such as "epics and stories" against file and folder names. A `whole` match has every word
 * of one of the things described; a `partial` one has some.
 */
export function matchWords(description: string, candidates: readonly Candidate[]) {
  const things = description
    .split(/\b(?:and|or)\b|[|+,/&]/i)
    .map((thing) => wordsOf(thing).filter((word) => !GENERIC.has(word)))
    .filter((words) => words.length);
  const wanted = things.flat();
  const named = candidates
    .map(({ file, name }) => {
      const [, ...below] = name.split('/');
      return { file, all: wordsOf(name), below: wordsOf(below.join('/') || name), own: wordsOf(below.at(-1) ?? name) };
    })
    .filter(({ own }) => !ABOUT.some((word) => own.includes(word) && !wanted.includes(word)));
  const having = (part: 'all' | 'own') =>
    named.filter((entry) => things.some((words) => words.every((word) => entry[part].includes(word))));
  // The file that bears the name decides, so finished notes beside a draft do not make the step done.
  const whole = having('own').length ? having('own') : having('all');
  return {
    decidable: things.length > 0,
    whole: whole.map(({ file }) => file),
    partial: named.filter(({ below }) => wanted.some((word) => below.includes(word))).map(({ file }) => file),
  };
}
