import path from 'node:path';
import { BmadError, diagnose, ignoreWarnings } from '../../files/errors.js';
import { parseJson } from '../../files/formats/read-json.js';
import { readText } from '../../files/read-text.js';
import { isRecord } from '../../files/values.js';
import type { PartKind } from '../../project/lock/plugin-record.js';
import { type Part, ROOT, ROOT_VARIABLE } from './part.js';
import { type Data, fileAt, listedPaths } from './plugin-files.js';
import type { Plugin } from './read-plugins.js';

export interface ConfigKind {
  kind: PartKind;
  /** The key of the manifest. A file may wrap what it holds in the same key. */
  key: string;
  /** The usual files. The first that is there counts. */
  files: string[];
  /** Makes the data of one part, or throws what `refuse` makes. */
  check(value: unknown, plugin: Plugin, refuse: (cause: string) => BmadError): Data;
}

/** `data` with each text in it changed. */
export const mapTexts = <Value>(data: Value, change: (text: string) => string): Value =>
  JSON.parse(JSON.stringify(data), (_, value) => (typeof value === 'string' ? change(value) : value));

/** Other tools start a plugin's programs in its folder, and Claude Code does so in the project. */
export function fromRoot({ home, isForClaude }: Plugin, word: string): string {
  const isOwn = word.startsWith('./') && (home.folder(word) ?? fileAt(home, word));
  return isOwn && !isForClaude ? ROOT + word.slice(1).replace(/\/$/, '') : word;
}

/** A list names its items by their `name`, and a map by their keys. */
function namedIn(data: unknown, key: string): [string, unknown][] {
  const inner = isRecord(data) && typeof data[key] === 'object' ? data[key] : data;
  if (Array.isArray(inner)) return inner.map((item, index) => [String(item?.name ?? index + 1), item]);
  return Object.entries(isRecord(inner) ? inner : {}).filter(
    ([name]) => !['$schema', 'description', 'version'].includes(name),
  );
}

/** The parts of a kind that the usual file, the files that the manifest lists, and the manifest itself declare. */
export function readConfig({ kind, key, files, check }: ConfigKind, plugin: Plugin): Part[] {
  const { home, manifest } = plugin;
  function guarded(name: string, origin: string, read: () => Part[]): Part[] {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof BmadError)) throw error;
      return [{ kind, name, description: '', origin, problem: diagnose(error) }];
    }
  }
  const refusal = (file: string, message: string) =>
    new BmadError({ code: 'bad-plugin', file, message, hint: "Tell the plugin's author." });
  const partsIn = (data: unknown, origin: string) =>
    namedIn(data, key).flatMap(([name, value]) =>
      guarded(name, origin, () => {
        const portable = mapTexts(value, (text) =>
          text.replace(ROOT_VARIABLE, () => ROOT).replaceAll(`\${PLUGIN_DATA}`, () => `\${CLAUDE_PLUGIN_DATA}`),
        );
        const config = check(portable, plugin, (cause) => refusal(origin, `the ${kind} "${name}" ${cause}`));
        return [{ kind, name, description: '', origin, config }];
      }),
    );

  const usual = files.find((name) => home.folder(path.posix.dirname(name))?.has(path.posix.basename(name)));
  const listed = listedPaths(manifest[key]).map((name) => path.posix.normalize(name));
  // Claude Code adds what the manifest says to the usual file. To the other tools it takes that file's place.
  const names = new Set([...(usual && (plugin.isForClaude || manifest[key] === undefined) ? [usual] : []), ...listed]);
  const inFiles = [...names].flatMap((name) => {
    const origin = path.join(home.path, name);
    return guarded(key, origin, () => {
      if (!fileAt(home, name))
        throw refusal(origin, `the plugin "${plugin.name}" names this file, which is not in the source`);
      return partsIn(parseJson(readText(origin, ignoreWarnings), origin), origin);
    });
  });
  const inline = [manifest[key]].flat().filter(isRecord);
  return [
    ...inFiles,
    ...inline.flatMap((data) => partsIn(Array.isArray(manifest[key]) && data.name ? [data] : data, home.path)),
  ];
}

/** A command with its arguments, as someone would type it. */
export const commandLine = ({ command, args }: Data): string =>
  [command, ...listedPaths(args).map((arg) => (/\s/.test(arg) ? JSON.stringify(arg) : arg))].join(' ');

/** Variables can change what a command does, so they are shown with it. */
export const withEnvironment = (config: Data): string =>
  [
    ...Object.entries(isRecord(config.env) ? config.env : {}).map(([name, value]) => `${name}=${value}`),
    commandLine(config),
  ].join(' ');
