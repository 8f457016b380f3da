// `gh skill` writes a SKILL.md anew, with sorted front matter and keys of its own, and `npx skills` does the like for
// the tool Eve. Neither is a hand edit.
import { splitFrontMatter } from '../../../../files/formats/read-front-matter.js';
import { parseYamlMap } from '../../../../files/formats/read-yaml.js';
import { isRecord } from '../../../../files/values.js';
import { ifReadable } from '../../installed/installed-definition.js';

interface Page {
  /** All that stands before the first line of the body. */
  head: string;
  data: Record<string, unknown>;
  body: string;
}

export function parsePage(text: string): Page | undefined {
  return ifReadable(() => {
    const parts = splitFrontMatter(text, 'SKILL.md');
    if (!parts) return undefined;
    const body = parts.body.replace(/^\n+/, '');
    return { head: text.slice(0, text.length - body.length), data: parseYamlMap(parts.yaml, 'SKILL.md').data, body };
  });
}

function withoutMarks({ metadata, ...data }: Page['data']): Page['data'] {
  const own = Object.entries(isRecord(metadata) ? metadata : {}).filter(([key]) => !/^(github-|local-path$)/.test(key));
  return own.length ? { ...data, metadata: Object.fromEntries(own) } : data;
}

/** A date without a zone is in UTC. */
function instantOf(value: unknown): number {
  const [, day, time = '00:00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[Tt ](\d\d:\d\d:[\d.]+)(Z|[+-]\d\d:\d\d)?)?$/.exec(String(value)) ?? [];
  return Date.parse(day ? `${day}T${time}${zone}` : '');
}

/** `gh skill` writes each date out in full, and reads a number with a leading zero as octal. */
function saysTheSame(written: unknown, source: unknown): boolean {
  if (typeof written !== 'object' || typeof source !== 'object' || !written || !source) {
    const asOctal = /^[0-7]+$/.test(String(source)) ? Number.parseInt(String(source), 8) : source;
    return written === source || written === asOctal || instantOf(written) === instantOf(source);
  }
  const [ours, theirs] = [written, source].map((data) => new Map(Object.entries(data))) as [
    Map<string, unknown>,
    Map<string, unknown>,
  ];
  return (
    ours.size === theirs.size &&
    [...ours].every(([key, value]) => theirs.has(key) && saysTheSame(value, theirs.get(key)))
  );
}

/** For front matter that was edited, and so stays as `gh skill` laid it out: the same text without that program's keys. */
export function dropMarks(installed: string): string {
  const page = parsePage(installed);
  if (!page) return installed;
  return page.head.replace(/^ +(github-[\w-]+|local-path):.*\n/gm, '').replace(/^metadata:\n(?! )/m, '') + page.body;
}

/**
 * The text that `installed` would have if its installer had not written it anew: the source's front matter, and its own
 * body. Nothing if the front matter says something else than the source's.
 */
export function undoRewrite(installed: string, source: string, { dropsKeys = false } = {}): string | undefined {
  const [theirs, original] = [parsePage(installed), parsePage(source)];
  if (!theirs || !original) return undefined;
  const present = withoutMarks(theirs.data);
  const expected = Object.entries(withoutMarks(original.data)).filter(([key]) => !dropsKeys || key in present);
  if (!saysTheSame(present, Object.fromEntries(expected))) return undefined;
  return theirs.body.trimEnd() === original.body.trimEnd() ? source : original.head + theirs.body;
}
