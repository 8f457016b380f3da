// `gh skill` writes a SKILL.md anew, with sorted front matter and keys of its own, and `npx skills` does the like for
// the tool Eve. Neither is a hand edit.
import { splitFrontMatter } from '../../../../files/formats/read-front-matter.js';
import { parseYamlMap } from '../../../../files/formats/read-yaml.js';
import { fromPlain, isRecord, sameValue } from '../../../../files/values.js';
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
  const own = Object.entries(isRecord(metadata) ? metadata : {}).filter(([key]) => !key.startsWith('github-'));
  return own.length ? { ...data, metadata: Object.fromEntries(own) } : data;
}

/** For front matter that was edited, and so stays as `gh skill` laid it out: the same text without that program's keys. */
export function dropMarks(installed: string): string {
  const page = parsePage(installed);
  if (!page) return installed;
  return page.head.replace(/^ +github-[\w-]+:.*\n/gm, '').replace(/^metadata:\n(?! )/m, '') + page.body;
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
  if (!sameValue(fromPlain(present), fromPlain(Object.fromEntries(expected)))) return undefined;
  return theirs.body.trimEnd() === original.body.trimEnd() ? source : original.head + theirs.body;
}
