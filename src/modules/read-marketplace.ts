import { BmadError, type Warn } from '../files/errors.js';
import { parseJson } from '../files/formats/read-json.js';
import { readText } from '../files/read-text.js';
import { isRecord } from '../files/values.js';
import type { SourceFolder } from './source-folder.js';

export interface Plugin {
  name: string;
  description?: string;
  version?: string;
  /** The folders that hold its skills. */
  folders: SourceFolder[];
  /** Why it cannot be installed from this source, if it cannot. */
  problem?: BmadError;
}

const optionalText = (data: unknown): string | undefined => (typeof data === 'string' ? data : undefined);

/** The plugins of `.claude-plugin/marketplace.json`. */
export function readMarketplace(root: SourceFolder, warn: Warn): Plugin[] {
  const file = root.folder('.claude-plugin')?.file('marketplace.json');
  const data = file && parseJson(readText(file, warn), file);
  if (!isRecord(data) || !Array.isArray(data.plugins)) return [];
  const shared = isRecord(data.metadata) ? data.metadata : {};

  return data.plugins.filter(isRecord).map((entry) => {
    const name = optionalText(entry.name) ?? root.name;
    const version = optionalText(entry.version) ?? optionalText(shared.version);
    const plugin: Plugin = { name, description: optionalText(entry.description), version, folders: [] };
    const unusable = (cause: string, hint: string): Plugin => ({
      ...plugin,
      problem: new BmadError({ code: 'bad-plugin', file, message: `the plugin "${name}" ${cause}`, hint }),
    });
    const source = entry.source ?? '.';
    if (typeof source !== 'string') return unusable('lives in another source', 'Add that source with `bmad add`.');
    const home = root.folder(`${optionalText(shared.pluginRoot) ?? '.'}/${source}`) ?? root.folder(source);
    for (const listed of [entry.skills ?? '.'].flat().map(String)) {
      const relative = listed.replace(/SKILL\.md$/, '');
      const folder = home?.folder(relative) ?? (home && root.folder(relative));
      if (!folder) {
        return unusable(`names "${home ? listed : source}", which is no folder in the source`, 'Correct the path.');
      }
      plugin.folders.push(folder);
    }
    return plugin;
  });
}
