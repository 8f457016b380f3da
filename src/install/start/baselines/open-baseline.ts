import path from 'node:path';
import type { Warn } from '../../../files/errors.js';
import { readText } from '../../../files/read-text.js';
import type { Files } from '../../../modules/module.js';
import { SourceFolder } from '../../../modules/source-folder.js';
import { mergeEntries } from '../../../overrides/layers/merge-wishes.js';
import { BMAD, CUSTOM, isLocalName, LOCK, PROJECT_FILE } from '../../../project/layout.js';
import { originsOf, parseLock, UNKNOWN_SOURCE } from '../../../project/lock/lock.js';
import type { Revision } from '../../../project/lock/revision.js';
import type { Wishes } from '../../../project/wishes.js';
import { firstDifference, sorted, sourcesIn } from '../../../project/wishes.js';
import { UnreachableError } from '../../../sources/fetching.js';
import { namedSource } from '../../../sources/named-source.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { Source } from '../../../sources/source.js';
import type { Download, SourcePool } from '../../../sources/source-pool.js';
import { parseProjectFile, teamWishes } from '../read-project-file.js';
import type { Pin } from './baseline.js';

/** One baseline, with every address in it as the extending project would write it. */
export interface OpenBaseline {
  label: string;
  revision: Revision;
  wishes: Wishes;
  files: Files;
  pins: Pin[];
  /** The entries whose sources are folders of its own. */
  local: string[];
  /** The baselines that it extends in turn, each at the revision of its lock. */
  parents: { source: Source; locked?: Revision }[];
}

const revisionOf = ({ resolved, ref, integrity, pinned }: Revision): Revision => ({ resolved, ref, integrity, pinned });

/** An overlay folder of someone's own has an ignore file in it. */
const isShared = (name: string): boolean => !isLocalName(`${CUSTOM}/${name}`) && name !== '.gitignore';

function readOwnFiles(from: Download, warn: Warn) {
  const root = SourceFolder.open(from.folder, undefined, { boundary: from.root }).folder(BMAD);
  const read = (name: string) => {
    const file = root?.file(path.posix.basename(name));
    // A file in the cache is named by its source, where it can be mended.
    const shown = file && from.source.localPath === from.folder ? file : `${from.label}: ${name}`;
    return file && ([readText(file, warn), shown] as const);
  };
  const [own, locked] = [read(PROJECT_FILE), read(LOCK)];
  if (!own) {
    throw new UnreachableError({
      code: 'not-a-baseline',
      message: `${from.label} is no baseline, as it has no ${PROJECT_FILE}`,
      hint: `Run \`bmad install\` in that project and commit ${BMAD}/. To take its skills, add it without --extend.`,
    });
  }
  const custom = [...(root?.folder('custom')?.collect() ?? [])].filter(([name]) => isShared(name));
  return {
    wishes: parseProjectFile(...own).wishes,
    // Nothing is written by that lock, so it may claim any name.
    lock: locked ? parseLock(...locked, () => true) : undefined,
    files: new Map(custom),
  };
}

export async function openBaseline(
  given: Source,
  locked: Revision | undefined,
  pool: SourcePool,
): Promise<OpenBaseline> {
  const { warn } = pool.listener;
  const from = await pool.download(given, locked);
  const { wishes, lock, files } = readOwnFiles(from, warn);
  const revision = revisionOf(from);
  const sourceAt = (address: string) => namedSource(address, from.folder, from);
  const isInside = (address: string) => parseSource(address, from.folder).localPath !== undefined;
  const moved = (address: string) => (isInside(address) ? pool.label(sourceAt(address)) : address);
  // Its local sources are read from its own commit.
  const at = (address: string, other: Revision | undefined) =>
    isInside(address) && from.source.hasCommits ? revision : other;

  const isBehind = !lock?.wishes || firstDifference(lock.wishes, teamWishes(wishes, lock)) !== undefined;
  if (isBehind && sourcesIn(wishes).some(([, entry]) => !isInside(entry.from))) {
    const message = `the lock of the baseline ${from.label} is missing or behind its project file, so some sources may come at revisions that it never tried`;
    warn({ code: 'baseline-not-locked', message, hint: `Run \`bmad install\` in the baseline, and commit ${LOCK}.` });
  }

  const entries = Object.entries(wishes.sources ?? {});
  const sources = entries.map(([name, entry]) => [
    name,
    entry && { ...entry, link: undefined, from: entry.from && moved(entry.from) },
  ]);
  const said = mergeEntries([...(lock?.baselines ?? []).map((one) => one.wishes), lock?.wishes ?? {}]);
  const ofLock = originsOf(lock).flatMap(({ name, origin, module }): Pin | [] => {
    if (origin.source === UNKNOWN_SOURCE) return [];
    const address = origin.entry && said.get(origin.entry)?.from;
    const listing = origin.listing?.marketplace
      ? { ...origin.listing, marketplace: moved(origin.listing.marketplace) }
      : origin.listing;
    const { entry, channel, derived } = origin;
    return {
      name,
      skills: module.skills,
      entry,
      channel,
      derived,
      listing,
      source: moved(origin.source),
      address: address && moved(address),
      ...at(origin.source, revisionOf(origin)),
    };
  });
  const local = sourcesIn(wishes).flatMap(([entry, value]) =>
    isInside(value.from) ? { entry, source: moved(value.from), ...revision } : [],
  );
  const parents = (wishes.extends ?? []).map((address) => {
    const known = lock?.baselines?.findLast(({ through }) => through === address);
    return { source: sourceAt(address), locked: at(address, known && revisionOf(known)) };
  });
  return {
    label: from.label,
    revision,
    wishes: sorted({ ...wishes, extends: undefined, sources: Object.fromEntries(sources) }),
    files,
    pins: [...ofLock, ...local],
    local: local.map(({ entry }) => entry),
    parents,
  };
}
