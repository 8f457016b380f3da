export const ANY_DEPTH = '**';

/** What one part of a glob, between two slashes, asks of a name. */
export interface GlobStep {
  kind: 'name' | 'wildcard' | typeof ANY_DEPTH;
  matches(name: string): boolean;
  /** Absent on the last step, which is the one that matches files. */
  next?: GlobStep;
}

const SPECIAL = /[*?[\]{}()!+@|,\\]/g;
const WILDCARD = /[*?[]|[@+!]\(/;
const INNERMOST_CHOICE = /(?<!\\)\{((?:\\.|[^{}\\])*)\}/g;

/** Makes a name match only itself. */
export const escapeGlob = (name: string): string => name.replace(SPECIAL, '\\$&');

const withoutEscapes = (pattern: string): string => pattern.replace(/\\./g, '');

export const hasWildcard = (pattern: string): boolean =>
  WILDCARD.test(withoutEscapes(pattern)) || expandChoices(pattern).length > 1;

function choicesIn(list: string): string[] {
  const [, from = '', to] = /^(\d{1,3})\.\.(\d{1,3})$/.exec(list) ?? [];
  if (!to) return list.split(/(?<!\\),/);
  const width = from.startsWith('0') ? from.length : 0;
  const count = Math.max(Number(to) - Number(from) + 1, 0);
  return Array.from({ length: count }, (_, index) => String(Number(from) + index).padStart(width, '0'));
}

/** `{a,b/c}.md` is two globs. A choice may hold a slash, so this comes before the split into steps. */
function expandChoices(pattern: string): string[] {
  for (const { 0: whole, 1: list = '', index } of pattern.matchAll(INNERMOST_CHOICE)) {
    const choices = choicesIn(list);
    if (choices.length < 2) continue;
    const [before, after] = [pattern.slice(0, index), pattern.slice(index + whole.length)];
    return [...new Set(choices.flatMap((choice) => expandChoices(before + choice + after)))];
  }
  return [pattern];
}

/** Whether `name` is the `pieces` in order, with anything between them. */
function fitsPieces(name: string, pieces: string[]): boolean {
  const [first = '', last = ''] = [pieces[0], pieces.at(-1)];
  if (!name.startsWith(first)) return false;
  let at = first.length;
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, at);
    if (found === -1) return false;
    at = found + piece.length;
  }
  return name.length - last.length >= at && name.endsWith(last);
}

type NameTest = (name: string) => boolean;

/** Compiles a part that has more than stars: `?`, `[a-z]` or `@(a|b)`. */
export type RichCompiler = (part: string) => NameTest;

function nameTest(part: string, compileRich: RichCompiler): NameTest {
  if (/[?[(]/.test(withoutEscapes(part))) return compileRich(part);
  const pieces = part.split(/(?<!\\)\*+/).map((piece) => piece.replace(/\\(.)/g, '$1').toLowerCase());
  return (name) => fitsPieces(name.toLowerCase(), pieces);
}

function compileStep(part: string, next: GlobStep | undefined, compileRich: RichCompiler): GlobStep {
  if (part === ANY_DEPTH)
    return { kind: ANY_DEPTH, matches: () => false, next: next ?? compileStep('*', undefined, compileRich) };
  const literal = part.replace(/\\(.)/g, '$1').toLowerCase();
  const isLiteral = (name: string) => name.length === literal.length && name.toLowerCase() === literal;
  if (!WILDCARD.test(withoutEscapes(part))) return { kind: 'name', matches: isLiteral, next };
  const fits = nameTest(part, compileRich);
  // Hidden folders such as `.github` hold documents. Hidden files, such as `.DS_Store`, have to be asked for.
  const skipsHidden = !next && !part.startsWith('.');
  return { kind: 'wildcard', matches: (name) => !(skipsHidden && name.startsWith('.')) && fits(name), next };
}

/** The first step of each glob that `pattern` stands for. */
export function compileGlob(pattern: string, compileRich: RichCompiler): GlobStep[] {
  return expandChoices(pattern).flatMap((one) => {
    const parts = one.split('/').filter((part) => part && part !== '.');
    const distinct = parts.filter((part, index) => part !== ANY_DEPTH || parts[index - 1] !== ANY_DEPTH);
    return (
      distinct.reduceRight<GlobStep | undefined>((next, part) => compileStep(part, next, compileRich), undefined) ?? []
    );
  });
}
