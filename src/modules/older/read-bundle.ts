// A web bundle is an agent followed by the files that it needs.
import { windowsNameProblem } from '../../files/paths.js';

export interface OlderBundle {
  /** Each file's text, by the path that the agent calls it by. */
  files: Map<string, string>;
  lost: string[];
}

/** A bundler indented each line after the first by as much as the line that ends the text. */
function withoutBundlerIndent(text: string): string {
  const indent = /^ *$/.exec(text.slice(text.lastIndexOf('\n') + 1))?.[0] ?? '';
  const isIndented = text.split('\n').every((line, index) => !index || !line.trim() || line.startsWith(indent));
  return isIndented ? text.replaceAll(`\n${indent}`, '\n') : text;
}

/** The inside of a `<file>` is text in CDATA, which may be cut into several sections, or XML as it stands. */
function fileText(inside: string): string {
  const text = inside.trim();
  if (!text.startsWith('<![CDATA[') || !text.endsWith(']]>')) return text;
  return withoutBundlerIndent(text.slice('<![CDATA['.length, -']]>'.length).replaceAll(']]><![CDATA[', ''));
}

/** A file's own text may hold tags, so each `<file id>` outside CDATA ends at the last `</file>` before the next. */
function xmlFiles(source: string): [id: string, text: string | undefined][] {
  const starts: { id: string; from: number; to: number }[] = [];
  const marks = /<!\[CDATA\[|<file\s(?:[^<>]{0,300}\s)?id=(?:"([^"]*)"|'([^']*)')[^<>]{0,300}>/g;
  for (let match = marks.exec(source); match; match = marks.exec(source)) {
    const id = match[1] ?? match[2];
    if (id !== undefined) starts.push({ id, from: match.index, to: marks.lastIndex });
    else marks.lastIndex = source.indexOf(']]>', match.index) + 1 || source.length;
  }
  return starts.map(({ id, to }, index) => {
    const rest = source.slice(to, starts[index + 1]?.from);
    const end = rest.lastIndexOf('</file>');
    return [id, end === -1 ? undefined : fileText(rest.slice(0, end))];
  });
}

/** Version 4 put each file between a START and an END line. A preamble shows such lines as examples, in backticks. */
function textFiles(source: string): [id: string, text: string | undefined][] {
  const pieces = source.split(/^={5,} START: (\S+) ={5,}$/m).slice(1);
  return pieces.flatMap((id, index): [string, string | undefined][] => {
    const rest = pieces[index + 1] ?? '';
    const end = rest.search(/^={5,} END: \S+ ={5,}$/m);
    return index % 2 ? [] : [[id, end === -1 ? undefined : rest.slice(0, end).trim()]];
  });
}

/** Where a bundled file goes inside the skill. A folder that starts with a dot would not be installed. */
export function bundledPath(id: string): string | undefined {
  const names = id.replace(/^\{project[-_]root\}\//, '').split(/[\\/]|#/);
  const file = names.map((name) => name.replace(/^\.(?=\w)/, '')).join('/');
  const isSafe = names.every((name) => /[^.]/.test(name)) && !windowsNameProblem(file);
  return isSafe ? `assets/bundle/${file}` : undefined;
}

/** `source` is the bundle without its agent. */
export function readBundle(source: string, form: 'xml' | 'text'): OlderBundle {
  const bundle: OlderBundle = { files: new Map(), lost: [] };
  const taken = new Map<string, string>();
  for (const [id, text] of form === 'xml' ? xmlFiles(source) : textFiles(source)) {
    const place = bundledPath(id)?.toLowerCase();
    const lose = (why: string) => bundle.lost.push(`the bundled file ${id}: ${why}`);
    if (text === undefined) lose('it has no end');
    else if (!place) lose('that is no safe name for a file');
    else if (!taken.has(place)) {
      taken.set(place, text);
      bundle.files.set(id, `${text.trimEnd()}\n`);
    } else if (taken.get(place) !== text) lose('an earlier file has the same name');
  }
  return bundle;
}
