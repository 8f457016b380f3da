/** Words that say what form an output has, not which output it is. */
const GENERIC = new Set(
  'a an the of for with optional updated document doc file report summary session output artifact md html json yaml'.split(
    ' ',
  ),
);

/** A file with one of these in its name is about a document, and is not that document. */
const ABOUT = ['validation', 'review', 'checklist', 'template'];

/** In a folder that bears the name of a document, one of these is the document. */
const MAIN_FILES = ['index', 'spine', 'brief', 'design'];

const MAX_OTHER_WORDS = 2;

function wordsOf(text: string): string[] {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.map((word) => word.replace(/ies$/, 'y').replace(/(?<=..[^s])s$/, ''));
}

export interface WordMatch {
  file: string;
  /** Its path from the name of the searched folder on. */
  name: string;
}

interface Named {
  file: string;
  /** The words of its whole path, of the path below the searched folder, of its folders there, and of its own name. */
  all: string[];
  below: string[];
  folders: string[];
  own: string[];
}

function readName({ file, name }: WordMatch): Named {
  const [, ...below] = name.split('/');
  const own = wordsOf(below.at(-1) ?? name);
  const folders = wordsOf(below.slice(0, -1).join('/'));
  return { file, all: wordsOf(name), below: below.length ? [...folders, ...own] : own, folders, own };
}

/**
 * Matches a description such as "epics and stories" against file and folder names. A `whole` match bears the name of
 * one of the things described. A `partial` one is a guess: it has only some of the words, or lies in a folder of that
 * name, or could as well be the work of a twin, which is a skill with the same description.
 */
export function matchWords(
  description: string,
  candidates: readonly WordMatch[],
  { skill, twins }: { skill: string; twins: readonly string[] },
) {
  const things = description
    .split(/\b(?:and|or)\b|[|+,/&]/i)
    .map((thing) => wordsOf(thing).filter((word) => !GENERIC.has(word)))
    .filter((words) => words.length);
  const wanted = things.flat();
  const named = candidates
    .map(readName)
    .filter(({ own }) => !ABOUT.some((word) => own.includes(word) && !wanted.includes(word)));
  const hasThing = (words: string[]) => things.some((thing) => thing.every((word) => words.includes(word)));
  // `research/prd.md` is research, but `prds/prd-x/prd.md` is a PRD.
  const isInPlace = ({ folders }: Named) => !folders.length || wanted.some((word) => folders.includes(word));
  // Of "market research" and "domain research", the first word tells the two apart.
  const telling = wordsOf(skill).filter((word) => twins.some((twin) => !wordsOf(twin).includes(word)));
  const isTold = ({ below }: Named) => !twins.length || telling.some((word) => below.includes(word));
  // A long name has the words by chance, unless the skill's own word is among them.
  const isShort = ({ own }: Named) =>
    twins.length > 0 ||
    own.filter((word) => !wanted.includes(word) && !GENERIC.has(word) && !/^\d/.test(word)).length <= MAX_OTHER_WORDS;
  // The file that bears the name decides, so finished notes beside a draft do not make the step done.
  const bearers = named.filter((entry) => hasThing(entry.own) && isInPlace(entry) && isTold(entry) && isShort(entry));
  const isMainFile = ({ own }: Named) => MAIN_FILES.includes(own.slice(0, -1).join(' '));
  const mains = named.filter((entry) => isMainFile(entry) && hasThing(entry.all) && isTold(entry));
  const guesses = named.filter(({ all, below }) => hasThing(all) || wanted.some((word) => below.includes(word)));
  const files = (entries: Named[]) => entries.map(({ file }) => file);
  return {
    decidable: things.length > 0,
    // That a document exists does not show that it was updated.
    whole: /\bupdated\b/i.test(description) ? [] : files(bearers.length ? bearers : mains),
    partial: files(guesses.some(isTold) ? guesses.filter(isTold) : guesses),
  };
}
