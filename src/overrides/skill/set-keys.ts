// Sets one key of some YAML, and keeps every other byte.
import { editFrontMatter } from '../../files/formats/edit-front-matter.js';
import { parseFrontMatter } from '../../files/formats/parse-front-matter.js';
import { findEntries, findFences } from '../../files/formats/read-front-matter.js';
import { isRecord } from '../../files/values.js';
import { asLf } from './edit-text.js';

const withKey = (outer: unknown, [key, ...rest]: string[], value: unknown): unknown => {
  const present = isRecord(outer) ? outer : {};
  return key === undefined ? value : { ...present, [key]: withKey(present[key], rest, value) };
};

/** Sets a key at any depth. A map that is written as a block is edited in place, so that its other lines stay. */
export function setFrontMatter(raw: string, [key = '', ...rest]: string[], value: unknown, file: string): string {
  const present = parseFrontMatter(asLf(raw), file)?.data[key];
  const start = findFences(raw)?.start ?? 0;
  const entry = findEntries(raw.slice(start, findFences(raw)?.end)).findLast((one) => one.key === key);
  const block = entry && /^[^\S\r\n]*(?:#.*)?(\r?\n)/.exec(raw.slice(start + entry.valueStart, start + entry.end));
  if (!rest.length || !isRecord(present) || !block)
    return editFrontMatter(raw, { [key]: withKey(present, rest, value) }, file);
  const [from, to, lineEnd] = [start + entry.valueStart + block[0].length, start + entry.end, block[1]];
  const inner = setYamlKey(raw.slice(from, to) + lineEnd, rest, value, file);
  return raw.slice(0, from) + inner.slice(0, -(lineEnd as string).length) + raw.slice(to);
}

/** The same for YAML that stands alone. The result has a line end at its end. */
export function setYamlKey(raw: string, keys: string[], value: unknown, file: string): string {
  const lineEnd = /\r?\n/.exec(raw)?.[0] ?? '\n';
  const [, opening = '', yaml = ''] = /^(\uFEFF?(?:---[ \t]*\r?\n)?)(.*)$/s.exec(raw) ?? [];
  const fence = `---${lineEnd}`;
  const closed = yaml === '' || yaml.endsWith('\n') ? yaml : yaml + lineEnd;
  return opening + setFrontMatter(fence + closed + fence, keys, value, file).slice(fence.length, -fence.length);
}
