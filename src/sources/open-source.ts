import path from 'node:path';
import { BmadError, type Diagnostic } from '../files/errors.js';
import { findOffers, type Offers } from '../modules/find-modules.js';
import { SourceFolder } from '../modules/source-folder.js';
import { everySkillFolder } from '../modules/survey-source.js';
import type { Channel, Revision } from '../project/lock/revision.js';
import type { Fetched, FetchOptions, Gap } from './fetching.js';
import { packageVersion } from './package-version.js';
import type { Source } from './source.js';

/** A fetched source and the modules that it offers. */
export interface OpenSource extends Offers {
  source: Source;
  /** As the lock records it. */
  label: string;
  channel?: Channel;
  revision: Revision;
  folder: string;
  /** The whole repository or archive, of which `folder` may be a part. */
  top: string;
  /** For modules that state no version of their own. */
  version?: string;
  root: SourceFolder;
  /** What is odd in its content. Nothing is said of it until it is known what was chosen. */
  warnings: Diagnostic[];
  /** Each with the place where it would be. */
  gaps: (Gap & { file: string })[];
  unreadable: string[];
  /** Whether it has its own `core`. */
  isDistribution: boolean;
}

/** Finds the modules in what was fetched. */
export function openSource(
  given: Source,
  fetched: Fetched,
  options: Pick<FetchOptions, 'projectRoot' | 'index' | 'channel' | 'warn'> & { hidden?: Set<string> },
): OpenSource {
  const {
    source = given,
    folder,
    root: boundary = folder,
    name = source.name,
    version,
    gaps: found = [],
    unreadable = [],
    ...revision
  } = fetched;
  const warnings: Diagnostic[] = [];
  const warn = (warning: Diagnostic) => {
    // Of a repository, a folder with no skill is not fetched, so a plugin's path to it may well be right.
    if (warning.code !== 'bad-plugin' || !source.hasCommits) warnings.push(warning);
  };
  const label = source.label(options.projectRoot);
  const root = SourceFolder.open(folder, name, {
    isWorkTree: source.localPath === folder,
    boundary,
    index: options.index,
    hidden: options.hidden,
  });
  const offers = findOffers(root, warn);
  const { modules, elsewhere } = offers;
  const gaps = found.map((gap) => ({ ...gap, file: path.join(boundary, gap.path) }));
  if (!modules.length && !elsewhere.length && !offers.onRequest.length && !everySkillFolder(root).length) {
    warnings.forEach(options.warn);
    const submodules = gaps.filter(({ kind }) => kind === 'submodule').map((gap) => gap.url ?? gap.path);
    throw new BmadError({
      code: 'nothing-to-install',
      message: `there is nothing to install in ${label}`,
      hint: submodules.length
        ? `Submodules are not fetched. Add their own repositories: ${submodules.slice(0, 3).join(', ')}`
        : 'Looked for module.yaml, bmod.toml, .claude-plugin/marketplace.json and SKILL.md.',
    });
  }
  const tag = /^v?(\d+\.\d+.*)/.exec(revision.ref ?? '')?.[1];
  return {
    source,
    label,
    channel: options.channel,
    revision,
    folder,
    top: boundary,
    version: version ?? tag ?? packageVersion(root, warn),
    ...offers,
    root,
    warnings,
    gaps,
    unreadable,
    isDistribution: modules.some(({ definition }) => definition.code === 'core'),
  };
}
