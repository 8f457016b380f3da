// Plugins and marketplaces. The other tools follow Claude Code's rules for what is in one: https://code.claude.com/docs/en/plugins-reference
import { BmadError, type Warn } from '../../files/errors.js';
import { isRecord } from '../../files/values.js';
import { type RemotePlugin, readRemotePlugin } from '../collections/remote-plugin.js';
import type { SourceFolder } from '../source-folder.js';
import { isSkillFolder, skillFolders } from '../survey-source.js';

import {
  CLAUDE_MANIFEST,
  CLAUDE_MARKETPLACE,
  type Data,
  fileAt,
  findManifest,
  listedPaths,
  MARKETPLACES,
  optionalText,
  type PluginFile,
  readPluginFile,
} from './plugin-files.js';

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
  /** Whether it is written for Claude Code, and so means its paths and its tools' names as Claude Code does. */
  isForClaude: boolean;
}

export interface Plugins {
  here: Plugin[];
  elsewhere: RemotePlugin[];
  /** Former names of plugins, each with the name that followed it. A plugin that was withdrawn has none. */
  renames: ReadonlyMap<string, string | undefined>;
}

/** One damaged file must not stop the others, so it is read as if it were not there. */
function unlessDamaged<Result>(read: () => Result, warn: Warn): Result | undefined {
  try {
    return read();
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
  const found = unlessDamaged(() => findManifest(home, entryFile !== undefined, warn), warn);
  const { file, data: manifest = {} } = found ?? {};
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
    isForClaude: (found?.name ?? CLAUDE_MANIFEST) === CLAUDE_MANIFEST,
  };
}

/** With `bySkills`, entries that list the same skills count as one, whatever else they have. */
function withoutAliases(plugins: Plugin[], bySkills: boolean): Plugin[] {
  const firsts = new Map<string, Plugin>();
  for (const plugin of plugins) {
    const { skills, home, manifest } = plugin;
    const parts = [home.realPath, manifest.agents, manifest.commands, manifest.mcpServers, manifest.lspServers];
    const key = JSON.stringify([skills.map(({ realPath }) => realPath), skills.length && bySkills ? [] : parts]);
    if (firsts.has(key)) firsts.get(key)?.aliases.push(plugin.name);
    else firsts.set(key, plugin);
  }
  return [...firsts.values()];
}

/** A path in the marketplace's own source, in any of the ways to write one. */
function localPath(source: unknown): string | undefined {
  const given = isRecord(source) ? (source.source === 'local' ? source.path : source.url) : (source ?? '.');
  if (typeof given !== 'string' || /^(\w+:\/\/|git@)/.test(given)) return undefined;
  return !isRecord(source) || source.source === 'local' || given.startsWith('.') ? given : undefined;
}

function readMarketplace(root: SourceFolder, { file, data }: PluginFile, warn: Warn): Plugins {
  const shared = isRecord(data.metadata) ? data.metadata : {};
  const renames = Object.entries(isRecord(data.renames) ? data.renames : {});
  const plugins: Plugins = {
    here: [],
    elsewhere: [],
    renames: new Map(renames.map(([from, to]) => [from, optionalText(to)])),
  };
  for (const entry of Array.isArray(data.plugins) ? data.plugins.filter(isRecord) : []) {
    const name = optionalText(entry.name) ?? root.name;
    const source = localPath(entry.source);
    if (source === undefined) {
      const description = optionalText(entry.description) ?? '';
      plugins.elsewhere.push({
        name,
        description,
        skills: listedPaths(entry.skills),
        ...readRemotePlugin(entry.source),
      });
      continue;
    }
    const pluginRoot = optionalText(shared.pluginRoot) ?? optionalText(data.pluginRoot) ?? '.';
    const home = root.folder(`${pluginRoot}/${source}`) ?? root.folder(source);
    const message = `the plugin "${name}" names "${source}", which is no folder in the source`;
    if (!home) warn({ code: 'bad-plugin', file, message, hint: 'Correct the path.' });
    else plugins.here.push(readPlugin(home, { version: shared.version, ...entry, name }, file, warn));
  }
  return plugins;
}

/** The entries of a source's marketplace. With none in the source itself, the plugin at its root. */
export function readPlugins(root: SourceFolder, warn: Warn): Plugins & { isForClaude: boolean } {
  const isForClaude = [CLAUDE_MARKETPLACE, CLAUDE_MANIFEST].some((name) => fileAt(root, name));
  const others = () => MARKETPLACES.map((name) => unlessDamaged(() => readPluginFile(root, name, warn), warn));
  const marketplace = isForClaude ? readPluginFile(root, CLAUDE_MARKETPLACE, warn) : others().find(Boolean);
  const plugins = marketplace
    ? readMarketplace(root, marketplace, warn)
    : { here: [], elsewhere: [], renames: new Map() };
  const isPlugin = () => fileAt(root, CLAUDE_MANIFEST) ?? unlessDamaged(() => findManifest(root, false, warn), warn);
  const here = !plugins.here.length && isPlugin() ? [readPlugin(root, {}, undefined, warn)] : plugins.here;
  return { ...plugins, here: withoutAliases(here, isForClaude), isForClaude };
}
