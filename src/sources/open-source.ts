import { BmadError, type Warn } from '../files/errors.js';
import { parseJson } from '../files/formats/read-json.js';
import { VERSION } from '../files/package-info.js';
import { readText } from '../files/read-text.js';
import { isRecord } from '../files/values.js';
import { findModules, type OfferedModule } from '../modules/find-modules.js';
import { SourceFolder } from '../modules/source-folder.js';
import type { Channel, Revision } from '../project/revision.js';
import { fetchSource } from './fetch-source.js';
import type { FetchOptions } from './fetching.js';
import { formatSource, type Source, sourceName } from './parse-source.js';

/** A fetched source and the modules that it offers. */
export interface OpenSource {
  source: Source;
  /** As the lock records it. */
  label: string;
  channel?: Channel;
  revision: Revision;
  folder: string;
  /** For modules that state no version of their own. */
  version?: string;
  modules: OfferedModule[];
  /** Whether it has its own `core`. */
  isDistribution: boolean;
}

function packageVersion(root: SourceFolder, warn: Warn): string | undefined {
  const file = root.file('package.json');
  const data = file && parseJson(readText(file, warn), file);
  return isRecord(data) && typeof data.version === 'string' ? data.version : undefined;
}

export async function openSource(source: Source, options: FetchOptions, warn: Warn): Promise<OpenSource> {
  const { folder, ...revision } = await fetchSource(source, options);
  const label = formatSource(source, options.projectRoot);
  const root = SourceFolder.open(folder, sourceName(source));
  const modules = findModules(root, warn);
  if (!modules.length) {
    throw new BmadError({
      code: 'nothing-to-install',
      message: `there is nothing to install in ${label}`,
      hint: 'Looked for module.yaml, bmod.toml, .claude-plugin/marketplace.json and SKILL.md, outside sample and test folders.',
    });
  }
  const tag = /^v?(\d+\.\d+.*)/.exec(revision.ref ?? '')?.[1];
  return {
    source,
    label,
    channel: options.channel,
    revision,
    folder,
    version: source.kind === 'bundled' ? VERSION : (tag ?? packageVersion(root, warn)),
    modules,
    isDistribution: modules.some(({ definition }) => definition.code === 'core'),
  };
}
