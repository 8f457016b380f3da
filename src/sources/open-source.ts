import { BmadError, type Warn } from '../files/errors.js';
import { parseJson } from '../files/formats/read-json.js';
import { readText } from '../files/read-text.js';
import { isRecord } from '../files/values.js';
import { findModules, type OfferedModule } from '../modules/find-modules.js';
import { SourceFolder } from '../modules/source-folder.js';
import type { Channel, Revision } from '../project/revision.js';
import type { Fetched, FetchOptions } from './fetching.js';
import type { Source } from './source.js';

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

/** Finds the modules in what was fetched. */
export function openSource(source: Source, fetched: Fetched, options: FetchOptions): OpenSource {
  const { folder, version, ...revision } = fetched;
  const { warn } = options;
  const label = source.label(options.projectRoot);
  const root = SourceFolder.open(folder, source.name, { isWorkTree: source.localPath === folder });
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
    version: version ?? tag ?? packageVersion(root, warn),
    modules,
    isDistribution: modules.some(({ definition }) => definition.code === 'core'),
  };
}
