import { stringify } from 'smol-toml';
import { withFrontMatter } from '../../files/formats/format-yaml.js';
import { scopeOf } from '../../modules/plugins/kinds/rules.js';
import type { Data } from '../../modules/plugins/plugin-files.js';
import { defined, type Page, type Placed, type PluginCopy } from './plugin-tool.js';

/** A page's description and body as they have to read in `file`. */
export const textsFor = (file: string, page: Page, plugin: PluginCopy) => ({
  description: plugin.rewrite(page.description, page, file),
  body: plugin.rewrite(page.body.replace(/^\n+/, ''), page, file),
});

/** The page with another tool's front matter. Tools refuse keys that they do not know, so only those given are there. */
export function markdownPage(
  file: string,
  page: Page,
  plugin: PluginCopy,
  header: (description: string) => Data,
  change = (body: string) => body,
): [string, string] {
  const { description, body } = textsFor(file, page, plugin);
  const data = defined(header(description));
  return [file, Object.keys(data).length ? withFrontMatter(data, change(body)) : change(body)];
}

/** For a tool that fills in no arguments. */
export const explainArguments = (body: string): string =>
  /\$(ARGUMENTS|\d)\b/.test(body)
    ? `Below, $ARGUMENTS stands for what the user wrote after this command's name, and $1 for its first word.\n\n${body}`
    : body;

export const ONLY_WHEN_ASKED: Placed = { lacks: 'the rule is to be read only when it fits, which only Cursor can do' };

/** The patterns of the files that a rule is for: none for all files. Nothing if it is read only when it fits. */
export function patternsOf({ header }: Page): string[] | undefined {
  const scope = scopeOf(header);
  return scope === 'always' ? [] : scope === 'asked' ? undefined : scope;
}

/** A page as TOML. Its text keeps its lines where it can, so that it can be read, edited and merged like Markdown. */
export function tomlPage(values: Data, key: string, text: string): string {
  const isLiteral = !text.includes("'''") && !/[^\P{Cc}\n\t]/u.test(text) && !text.endsWith("'");
  return isLiteral
    ? `${stringify(defined(values)).trimEnd()}\n${key} = '''\n${text}'''\n`
    : stringify({ ...defined(values), [key]: text });
}
