// Where each tool's plugins keep their manifest and their marketplace. Of several, the first counts.
import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { parseJson } from '../../files/formats/read-json.js';
import { readText } from '../../files/read-text.js';
import { isRecord } from '../../files/values.js';
import type { SourceFolder } from '../source-folder.js';

export type Data = Record<string, unknown>;

export const CLAUDE_MANIFEST = '.claude-plugin/plugin.json';
export const CLAUDE_MARKETPLACE = '.claude-plugin/marketplace.json';

/** Agent Plugins 1.0. Many other programs have a file of this name, so it must name that standard's schema. */
const PORTABLE_MANIFEST = 'plugin.json';

export const MANIFESTS = [
  CLAUDE_MANIFEST,
  '.cursor-plugin/plugin.json',
  '.codex-plugin/plugin.json',
  '.github/plugin/plugin.json',
  '.plugin/plugin.json',
  PORTABLE_MANIFEST,
];

export const MARKETPLACES = [
  CLAUDE_MARKETPLACE,
  '.agents/plugins/marketplace.json',
  '.cursor-plugin/marketplace.json',
  '.github/plugin/marketplace.json',
];

export const optionalText = (data: unknown): string | undefined => (typeof data === 'string' && data) || undefined;
export const listedPaths = (data: unknown): string[] => [data].flat().filter((item) => typeof item === 'string');

/** The path on disk of a file below a folder of a source. */
export const fileAt = (folder: SourceFolder, name: string): string | undefined =>
  folder.folder(path.posix.dirname(name))?.file(path.posix.basename(name));

export interface PluginFile {
  name: string;
  file: string;
  data: Data;
}

export function readPluginFile(folder: SourceFolder, name: string, warn: Warn): PluginFile | undefined {
  const file = fileAt(folder, name);
  const data = file && parseJson(readText(file, warn), file);
  return file && isRecord(data) ? { name, file, data } : undefined;
}

/** `isListed` is for the folder that a marketplace names, which is a plugin whatever its manifest says. */
export function findManifest(home: SourceFolder, isListed: boolean, warn: Warn): PluginFile | undefined {
  const name = MANIFESTS.find((one) => fileAt(home, one));
  const found = name === undefined ? undefined : readPluginFile(home, name, warn);
  if (!found || name !== PORTABLE_MANIFEST) return found;
  if (!isListed && !/agent-plugins\.org/.test(String(found.data.$schema))) return undefined;
  // github/awesome-copilot puts its plugins together from the skills and agents at its root.
  const { extensions } = found.data;
  const parts = isRecord(extensions) ? extensions['com.github.awesome-copilot'] : undefined;
  return { ...found, data: { ...found.data, extensions: undefined, ...(isRecord(parts) && parts) } };
}
