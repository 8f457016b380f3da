import { BmadError } from '../../files/errors.js';
import { parseJson } from '../../files/formats/read-json.js';
import { isRecord } from '../../files/values.js';
import type { ModuleFacts } from './module-texts.js';

const bare = (listed: unknown): string => String(listed).replace(/^\.\/?|\/?(SKILL\.md)?$/g, '');

/** A `marketplace.json` whose plugin lists every one of `folders`. All else in a present one stays. */
export function listPlugin(
  { file, text }: { file: string; text: string | undefined },
  { code, name, description, version }: ModuleFacts,
  { folders, author }: { folders: string[]; author: () => string },
): string {
  const data = text === undefined ? { name: code, owner: { name: author() }, plugins: [] } : parseJson(text, file);
  if (!isRecord(data) || !Array.isArray(data.plugins)) {
    const hint = 'Give it a "plugins" list, or delete it to have one made.';
    throw new BmadError({ code: 'bad-plugin', file, message: 'this is not a plugin marketplace', hint });
  }
  const listedBy = (plugin: Record<string, unknown>) => [plugin.skills ?? []].flat().map(bare);
  const plugins = data.plugins.filter(isRecord).filter(({ source }) => bare(source ?? '') === '');
  const plugin =
    plugins.find((other) => other.name === code || other.name === name) ??
    plugins.find((other) => listedBy(other).some((folder) => folders.includes(folder)));
  const missing = folders
    .filter((folder) => !plugin || !listedBy(plugin).includes(folder))
    .map((folder) => `./${folder}`);
  if (text !== undefined && !missing.length) return text;
  if (plugin) plugin.skills = [[plugin.skills ?? []].flat(), missing].flat();
  else data.plugins.push({ name: code, source: './', description, version, strict: false, skills: missing });
  return `${JSON.stringify(data, null, 2)}\n`;
}
