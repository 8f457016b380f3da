import { BmadError, type Diagnostic } from '../../files/errors.js';
import { VERSION } from '../../files/package-info.js';
import { statIfPresent } from '../../files/probe.js';
import type { SourceLayer } from '../../project/lock/layer-of.js';
import { layerOf } from '../../project/lock/layer-of.js';
import { type Lock, type Origin, originsOf, UNKNOWN_SOURCE } from '../../project/lock/lock.js';
import type { Revision } from '../../project/lock/revision.js';
import { UnreachableError } from '../../sources/fetching.js';
import { parseSource } from '../../sources/parse-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { findListed } from '../gather/following/follow-marketplace.js';
import { findChangedInLayers } from './changed-in-layers.js';

type Three<Item> = Record<'current' | 'wanted' | 'latest', Item>;

/** `current`, `wanted` and `latest` are each a tag, a version or a commit, and null where the source has none. */
export interface SourceState extends Three<string | null>, SourceLayer {
  source: string;
  /** The modules and extensions that come from it. A baseline has none. */
  modules: string[];
  /** `outdated`: an update would change it. `held-back`: there is a later version, past its pin or range. */
  status: 'current' | 'outdated' | 'held-back' | 'unknown';
  pinned: boolean;
  /** The commits or versions behind the three names. */
  resolved: Three<string | null>;
  error?: Diagnostic;
}

interface Group {
  layer: SourceLayer;
  /** It moves only when a baseline does, or the team's entry that it adds to. */
  isFollower?: boolean;
  origin: Origin;
  modules: string[];
}

/** Two modules of one source are listed apart once `update NAME` has moved only one of them. */
function groupBySource(lock: Lock): Group[] {
  const { baselines = [], wishes } = lock;
  const ofBaselines = baselines.map((origin, at): Group => {
    const isDirect = wishes?.extends?.includes(origin.through) && baselines[at + 1]?.through !== origin.through;
    return {
      origin,
      modules: [],
      isFollower: !isDirect,
      layer: isDirect ? { layer: 'team' } : { layer: 'baseline', baseline: baselines[at + 1]?.name },
    };
  });
  // A baseline's own skills move with it, and so are as outdated as it is. What its modules need moves when it says so.
  const locationOf = ({ source }: Origin) => (source === UNKNOWN_SOURCE ? undefined : parseSource(source, '').location);
  const isInBaseline = (origin: Origin) =>
    locationOf(origin) && baselines.some((one) => locationOf(one) === locationOf(origin));
  const followers = new Set(lock.modules.filter((module) => layerOf(lock, module).layer === 'baseline'));
  for (const { dependencies = [] } of followers)
    for (const module of lock.modules) if (!module.entry && dependencies.includes(module.code)) followers.add(module);
  const groups = new Map<string, Group>();
  for (const { name, origin, module } of originsOf(lock)) {
    const layer = layerOf(lock, { ...origin, user: module.user });
    const key = JSON.stringify([origin.source, origin.channel, origin.resolved, origin.listing, layer]);
    const modules = [...(groups.get(key)?.modules ?? []), name];
    groups.set(key, {
      origin,
      modules,
      layer,
      isFollower: (followers.has(module) && !isInBaseline(origin)) || module.user === 'follows',
    });
  }
  return [...ofBaselines, ...groups.values()];
}

/** A tag names one commit. The name of a branch would say nothing of how far it has moved. */
function nameOf({ ref, resolved, integrity }: Revision = {}, isTag: boolean): string | null {
  return (isTag && ref) || resolved || integrity || null;
}

/** `hasMoved` says that an update would take another address, even if its commit is the same. */
type Revisions = Partial<Three<Revision>> & { hasMoved?: boolean };

async function revisionsOf({ origin, modules, isFollower }: Group, lock: Lock, pool: SourcePool): Promise<Revisions> {
  if (origin.source === UNKNOWN_SOURCE) return {};
  const listed = await findListed(origin.listing, modules[0] as string, pool);
  const source = listed?.source ?? parseSource(origin.source, pool.place.root);
  const hasMoved = listed !== undefined && pool.label(source) !== origin.source;
  if (source.isBundled)
    return { current: { resolved: lock.bmad }, wanted: { resolved: VERSION }, latest: { resolved: VERSION } };
  if (source.localPath) {
    if (statIfPresent(source.localPath)) return { hasMoved };
    throw new UnreachableError({
      code: 'source-missing',
      message: `${origin.source} is not there`,
      hint: 'Put it back, or name its new place with `bmad add`.',
    });
  }
  const { channel } = origin;
  const versions = await pool.findVersions(source, { channel, locked: hasMoved ? undefined : origin });
  // An archive at a URL has no list of versions, so it is fetched into the cache to be compared.
  const now = versions
    ? undefined
    : modules.length
      ? (await pool.open(source, { channel })).revision
      : await pool.download(source);
  const { wanted = now, latest = now } = versions ?? {};
  // The pin of a listed plugin is its marketplace's to move.
  return {
    current: origin,
    wanted,
    latest: listed ? wanted : latest,
    hasMoved,
    ...(isFollower && { wanted: origin, hasMoved: false }),
  };
}

/** Asks every source what it has, side by side. It changes nothing in the project. */
export async function listOutdated(lock: Lock, pool: SourcePool): Promise<SourceState[]> {
  const changed = new Set((await findChangedInLayers(pool.place, lock)).map(({ source }) => source));
  async function stateOf(group: Group): Promise<SourceState> {
    const { origin, modules } = group;
    let revisions: Revisions = { current: origin };
    let error: Diagnostic | undefined;
    try {
      revisions = await revisionsOf(group, lock, pool);
    } catch (cause) {
      if (!(cause instanceof BmadError) || cause.code === 'cancelled') throw cause;
      error = cause.diagnostic;
    }
    const each = <Item>(pick: (revision?: Revision) => Item): Three<Item> => ({
      current: pick(revisions.current),
      wanted: pick(revisions.wanted),
      latest: pick(revisions.latest),
    });
    const resolved = each((revision) => nameOf(revision, false));
    const isNewArchive = revisions.wanted?.integrity !== undefined && revisions.wanted.integrity !== origin.integrity;
    let status: SourceState['status'] = resolved.latest === resolved.wanted ? 'current' : 'held-back';
    if (changed.has(origin.source) || resolved.current !== resolved.wanted || isNewArchive || revisions.hasMoved)
      status = 'outdated';
    if (error || origin.source === UNKNOWN_SOURCE) status = 'unknown';
    const isTag = (revision?: Revision) => Boolean(revision?.pinned) || /^v?\d+\.\d+\.\d+/.test(revision?.ref ?? '');
    const names = each((revision) => nameOf(revision, isTag(revision)));
    return {
      source: origin.source,
      modules,
      ...group.layer,
      status,
      pinned: origin.pinned ?? false,
      ...names,
      resolved,
      error,
    };
  }
  return Promise.all(groupBySource(lock).map(stateOf));
}
