// Claude Code's plugin files, read by its rules: https://code.claude.com/docs/en/plugins-reference
import { BmadError, type Warn } from '../../files/errors.js';
import { parseJson } from '../../files/formats/read-json.js';
import { readText } from '../../files/read-text.js';
import { isRecord } from '../../files/values.js';
import type { SourceFolder } from '../source-folder.js';
import { isSkillFolder, skillFolders } from '../survey-source.js';
import { type RemotePlugin, readRemotePlugin } from './remote-plugin.js';

type Data = Record<string, unknown>;

export interface Plugin {
  name: string;
  /** The names of later entries that stand for the same skills. */
  aliases: string[];
  description?: string;
  version?: string;
  home: SourceFolder;
  skills: SourceFolder[];
  /** Its plugin.json, over its entry in the marketplace. */
  manifest: Data;
}

export interface Plugins {
  here: Plugin[];
  elsewhere: RemotePlugin[];
}

const optionalText = (data: unknown): string | undefined => (typeof data === 'string' && data) || undefined;
export const listedPaths = (data: unknown): string[] => [data].flat().filter((item) => typeof item === 'string');

function readPluginFile(folder: SourceFolder, name: string, warn: Warn): { file: string; data: Data } | undefined {
  const file = folder.folder('.claude-plugin')?.file(name);
  const data = file && parseJson(readText(file, warn), file);
  return file && isRecord(data) ? { file, data } : undefined;
}

/** One plugin's damaged manifest must not stop the others, so it is read as if it had none. */
function readManifest(home: SourceFolder, warn: Warn): ReturnType<typeof readPluginFile> {
  try {
    return readPluginFile(home, 'plugin.json', warn);
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    warn(error.diagnostic);
    return undefined;
  }
}

/** A path names one skill, or a folder whose own subfolders are skills. Claude Code looks no deeper. */
const skillsAt = (folder: SourceFolder): SourceFolder[] =>
  isSkillFolder(folder) ? [folder] : folder.folders.filter(isSkillFolder);

/** The plugin in `home`, with what its marketplace entry adds. `entryFile` is the marketplace, if it is in this source. */
export function readPlugin(home: SourceFolder, entry: Data, entryFile: string | undefined, warn: Warn): Plugin {
  const { file, data: manifest = {} } = readManifest(home, warn) ?? {};
  const name = optionalText(entry.name) ?? optionalText(manifest.name) ?? home.name;
  const foldersIn = (list: unknown, listFile: string | undefined) =>
    listedPaths(list).flatMap((listed) => {
      const relative = listed.replace(/SKILL\.md$/, '');
      const folder = home.folder(relative) ?? home.root.folder(relative);
      const message = `the plugin "${name}" names "${listed}", which is no folder in the source`;
      if (!folder) warn({ code: 'bad-plugin', file: listFile, message, hint: 'Correct the path.' });
      return folder ?? [];
    });
  const inEntry = foldersIn(entry.skills, entryFile);
  const usual = home.folder('skills');
  // A list adds to skills/, except where the entries of a marketplace share out the one skills/ at its root.
  const sharesRoot = entryFile !== undefined && home === home.root && inEntry.length > 0 && !inEntry.includes(home);
  const listed = sharesRoot ? inEntry : [...inEntry, ...foldersIn(manifest.skills, file)];
  const folders = sharesRoot || !usual ? listed : [usual, ...listed];
  const loaded = [...new Set(folders.flatMap(skillsAt))];
  return {
    name,
    aliases: [],
    description: optionalText(entry.description) ?? optionalText(manifest.description),
    version: optionalText(manifest.version) ?? optionalText(entry.version),
    home,
    // Where Claude Code would find no skill at all, the author still meant those that lie deeper.
    skills: loaded.length
      ? loaded
      : [...new Set((folders.length ? folders : [home]).flatMap((at) => skillFolders(at)))],
    manifest: { ...entry, ...manifest },
  };
}

function withoutAliases(plugins: Plugin[]): Plugin[] {
  const firsts = new Map<string, Plugin>();
  for (const plugin of plugins) {
    const folders = plugin.skills.length ? plugin.skills : [plugin.home];
    const key = folders.map(({ realPath }) => realPath).join('\0');
    if (firsts.has(key)) firsts.get(key)?.aliases.push(plugin.name);
    else firsts.set(key, plugin);
  }
  return [...firsts.values()];
}

/** The entries of `.claude-plugin/marketplace.json`. With none in the source itself, the plugin of its plugin.json. */
export function readPlugins(root: SourceFolder, warn: Warn): Plugins {
  const { file, data = {} } = readPluginFile(root, 'marketplace.json', warn) ?? {};
  const shared = isRecord(data.metadata) ? data.metadata : {};
  const plugins: Plugins = { here: [], elsewhere: [] };
  for (const entry of Array.isArray(data.plugins) ? data.plugins.filter(isRecord) : []) {
    const name = optionalText(entry.name) ?? root.name;
    const source = entry.source ?? '.';
    if (typeof source !== 'string' || /^(\w+:\/\/|git@)/.test(source)) {
      const description = optionalText(entry.description) ?? '';
      plugins.elsewhere.push({ name, description, skills: listedPaths(entry.skills), ...readRemotePlugin(source) });
      continue;
    }
    const home = root.folder(`${optionalText(shared.pluginRoot) ?? '.'}/${source}`) ?? root.folder(source);
    const message = `the plugin "${name}" names "${source}", which is no folder in the source`;
    if (!home) warn({ code: 'bad-plugin', file, message, hint: 'Correct the path.' });
    else plugins.here.push(readPlugin(home, { version: shared.version, ...entry, name }, file, warn));
  }
  if (!plugins.here.length && root.folder('.claude-plugin')?.has('plugin.json'))
    plugins.here.push(readPlugin(root, {}, undefined, warn));
  return { ...plugins, here: withoutAliases(plugins.here) };
}
