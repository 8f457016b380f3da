import { BmadError } from '../errors.js';
import { MAX_NESTING } from '../limits.js';
import { lineAt } from '../read-text.js';
import type { KeyPath } from '../values.js';
import { entryText, type FrontMatterParts, findEntries, splitFrontMatter } from './read-front-matter.js';
import { parseYamlMap } from './read-yaml.js';

/** Something that YAML forbids and AI tools forgive. */
export interface Slip {
  kind: 'repeated' | 'unquoted' | 'misquoted' | 'layout';
  /** Missing when the slip lies between the keys. */
  key?: string;
  line: number;
}

export interface FrontMatter extends FrontMatterParts {
  data: Record<string, unknown>;
  lineOf(path: KeyPath): number;
  /** A value as it is typed, for a key that must be text where YAML sees a list or a number. */
  typedText(key: string): string | undefined;
  /** Empty for strict YAML. */
  slips: Slip[];
}

function strictly(yaml: string, file: string, firstLine: number): ReturnType<typeof parseYamlMap> | undefined {
  try {
    return parseYamlMap(yaml, file, firstLine);
  } catch (error) {
    if (error instanceof BmadError && error.code === 'bad-yaml') return undefined;
    throw error;
  }
}

/** Reads each key on its own. A value that YAML refuses is the text as typed, and of a repeated key the last counts. */
function leniently(yaml: string, file: string, firstLine: number, slips: Slip[], depth = 0): Record<string, unknown> {
  const data = new Map<string, unknown>();
  let [line, counted] = [firstLine, 0];
  for (const entry of findEntries(yaml)) {
    const { key, start, valueStart, end } = entry;
    line += lineAt(yaml.slice(counted, start), Infinity) - 1;
    counted = start;
    if (data.has(key)) slips.push({ kind: 'repeated', key, line });
    const parsed = strictly(`${yaml.slice(start, end).trimStart()}\n`, file, line);
    const below = yaml.slice(valueStart, end);
    const isMap = () => depth < MAX_NESTING && /^[ \t]*\n\s*[\w-]+:\s/.test(below) && key !== 'description';
    if (parsed && Object.hasOwn(parsed.data, key)) {
      data.set(key, parsed.data[key]);
    } else if (isMap()) {
      data.set(key, leniently(below, file, line, slips, depth + 1));
    } else {
      data.set(key, entryText(yaml, entry));
      slips.push({ kind: /^\s*".*"\s*$/s.test(below) ? 'misquoted' : 'unquoted', key, line });
    }
  }
  return Object.fromEntries(data);
}

/** Reads the front matter of decoded Markdown as AI tools do. Returns nothing when there is none. */
export function parseFrontMatter(text: string, file: string): FrontMatter | undefined {
  const parts = splitFrontMatter(text, file);
  if (!parts) return undefined;
  const { yaml, yamlLine } = parts;
  const entryOf = (key: unknown) => findEntries(yaml).findLast((entry) => entry.key === key);
  const lineOf = ([key]: KeyPath) => yamlLine + lineAt(yaml, entryOf(key)?.start ?? 0) - 1;
  const typedText = (key: string) => {
    const entry = entryOf(key);
    return entry && entryText(yaml, entry);
  };

  const strict = strictly(yaml, file, yamlLine);
  if (strict) return { ...parts, data: strict.data, lineOf: strict.lineOf, typedText, slips: [] };
  const slips: Slip[] = [];
  const data = leniently(yaml, file, yamlLine, slips);
  return { ...parts, data, lineOf, typedText, slips: slips.length ? slips : [{ kind: 'layout', line: yamlLine }] };
}

/** The front matter's data of a page with any line ends. Nothing if it has none that can be read. */
export function headerOf(text: string | undefined): Record<string, unknown> | undefined {
  try {
    return parseFrontMatter(text?.replace(/\r*\n|\r/g, '\n') ?? '', 'SKILL.md')?.data;
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}
