import { BmadError } from '../errors.js';
import { lineAt } from '../read-text.js';

export interface FrontMatterParts {
  /** The YAML between the fences, and the line it starts on. */
  yaml: string;
  yamlLine: number;
  body: string;
  bodyLine: number;
}

/** Splits decoded Markdown. Returns nothing when it does not open with a `---` line. */
export function splitFrontMatter(text: string, file: string): FrontMatterParts | undefined {
  const blank = text.length - text.trimStart().length;
  const opening = /^---[ \t]*\n/.exec(text.slice(blank));
  if (!opening) return undefined;
  const start = blank + opening[0].length;
  const closing = /^---[ \t]*(?:\n|$(?![\s\S]))/m.exec(text.slice(start));
  if (!closing) {
    throw new BmadError({
      code: 'bad-front-matter',
      file,
      line: lineAt(text, blank),
      message: 'the front matter is never closed',
      hint: 'End it with a line that holds only "---".',
    });
  }
  const end = start + closing.index;
  const bodyStart = end + closing[0].length;
  return {
    yaml: text.slice(start, end),
    yamlLine: lineAt(text, start),
    body: text.slice(bodyStart),
    bodyLine: lineAt(text, bodyStart),
  };
}
