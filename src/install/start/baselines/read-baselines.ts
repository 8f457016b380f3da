import { hasBytes, sha256 } from '../../../files/content.js';
import type { Diagnostic } from '../../../files/errors.js';
import { BmadError, UsageError } from '../../../files/errors.js';
import { baselineCustom, PROJECT_FILE } from '../../../project/layout.js';
import type { Lock, LockedBaseline } from '../../../project/lock/lock.js';
import type { Revision } from '../../../project/lock/revision.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';
import type { Wishes } from '../../../project/wishes.js';
import { saysTheSame } from '../../../project/wishes.js';
import { UnreachableError } from '../../../sources/fetching.js';
import { parseSource, shortAddress } from '../../../sources/parse-source.js';
import { allInOrder } from '../../../sources/side-by-side.js';
import type { Source } from '../../../sources/source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Request } from '../request.js';
import type { Baseline } from './baseline.js';
import { openBaseline } from './open-baseline.js';
import type { Unnamed } from './stack-baselines.js';
import { stackBaselines } from './stack-baselines.js';
import { warnOfMeetings } from './warn-of-meetings.js';

/** The baselines of a project, lowest first. */
export interface Baselines {
  /** The project's `extends`, once the request has had its say. */
  addresses: string[];
  next: Baseline[];
  /** As the lock has them, for when they have moved and that cannot be followed whole. */
  former?: Baseline[];
}

async function readChain(
  source: Source,
  locked: Revision | undefined,
  chain: Source[],
  through: string,
  pool: SourcePool,
): Promise<Unnamed[]> {
  if (chain.some(({ identity }) => identity === source.identity) || source.localPath === pool.place.root) {
    throw new BmadError({
      code: 'baseline-cycle',
      message: `these projects extend each other: ${[...chain, source].map((one) => pool.label(one)).join(' → ')}`,
      hint: `Take one of them out of \`extends\` in its ${PROJECT_FILE}.`,
    });
  }
  const { label, revision, wishes, files, pins, local, parents } = await openBaseline(source, locked, pool);
  const below = await allInOrder(
    parents.map((parent) => readChain(parent.source, parent.locked, [...chain, source], through, pool)),
  );
  const digest = sha256(JSON.stringify([pins, [...files].map(([name, { hash }]) => [name, hash])])).slice(0, 16);
  return [
    ...below.flat(),
    {
      source,
      record: { source: label, ...revision, through, digest, wishes },
      files,
      pins,
      local,
      isDirect: !chain.length,
    },
  ];
}

/** What came through one address, as this project has it installed. Nothing if that is not whole. */
function asInstalled(
  through: string,
  lock: Lock | undefined,
  snapshot: Snapshot,
  held?: Diagnostic,
): Unnamed[] | undefined {
  const { place } = snapshot;
  const all = (lock?.baselines ?? []).map((record, index) => {
    const folder = `${baselineCustom(index, record.name)}/`;
    const files = Object.entries(lock?.files ?? {}).flatMap(([name, hash]) => {
      const from = name.startsWith(folder) && locate(place, name);
      const isSound = from && snapshot.look(from)?.hash === hash;
      return from
        ? [
            [
              name.slice(folder.length),
              { hash, rawHash: hash, executable: snapshot.isExecutable(from), from: isSound ? from : undefined },
            ] as const,
          ]
        : [];
    });
    return { record, source: parseSource(record.source, place.root), files: new Map(files), held, local: [] };
  });
  const own = all.filter(({ record }) => record.through === through);
  return own.length && own.every(({ files }) => [...files.values()].every(hasBytes)) ? own : undefined;
}

function chooseAddresses(written: string[], lock: Lock | undefined, request: Request, pool: SourcePool): string[] {
  const { root } = pool.place;
  const identityOf = (address: string) => parseSource(address, root).identity;
  const nameOf = (address: string) => lock?.baselines?.findLast(({ through }) => through === address)?.name ?? '';
  function asPinned(address: string): string {
    const ref = request.pins?.findLast(([name]) => name === nameOf(address))?.[1];
    const pinned = ref === undefined ? undefined : parseSource(address, root).atVersion?.(ref);
    if (ref === undefined || pinned) return pinned ? shortAddress(pool.label(pinned), root) : address;
    const hint = 'Only a baseline from git or npm has versions to choose from.';
    throw new UsageError({ code: 'not-versioned', message: `--pin does not apply to ${nameOf(address)}`, hint });
  }
  const kept = written.filter((address) => !request.remove?.includes(nameOf(address)));
  const addresses = new Map(kept.map((address) => [identityOf(address), asPinned(address)]));
  for (const typed of request.extend ? (request.sources ?? []) : []) {
    const source = parseSource(typed, request.cwd ?? process.cwd());
    addresses.set(source.identity, shortAddress(pool.label(source), root));
  }
  return [...addresses.values()];
}

/** `update NAME` moves a baseline that it names, or from which it names something. */
function isUpdated(
  records: LockedBaseline[],
  lock: Lock | undefined,
  { refresh, frozen, update = [] }: Request,
): boolean {
  if (!refresh || frozen) return false;
  const entries = records.flatMap(({ wishes }) => Object.keys(wishes.sources ?? {}));
  const modules = lock?.modules.filter(({ entry = '' }) => entries.includes(entry)) ?? [];
  const names = [
    ...records.map(({ name }) => name),
    ...entries,
    ...modules.flatMap(({ code, skills }) => [code, ...skills]),
  ];
  return !update.length || update.some((name) => names.includes(name));
}

export async function readBaselines(
  team: Wishes,
  lock: Lock | undefined,
  request: Request,
  snapshot: Snapshot,
  pool: SourcePool,
): Promise<Baselines> {
  const addresses = request.uninstall ? [] : chooseAddresses(team.extends ?? [], lock, request, pool);
  if (addresses.length && pool.place.global) {
    const message = 'only a project can extend a baseline, and the global install cannot';
    throw new BmadError({
      code: 'global-baseline',
      file: locate(pool.place, PROJECT_FILE),
      message,
      hint: 'Name the sources themselves.',
    });
  }
  const recordsOf = (address: string) => lock?.baselines?.filter(({ through }) => through === address) ?? [];
  async function read(address: string, moves: boolean): Promise<Unnamed[]> {
    const locked = recordsOf(address).at(-1);
    try {
      return await readChain(
        parseSource(address, pool.place.root),
        moves && !locked?.pinned ? undefined : locked,
        [],
        address,
        pool,
      );
    } catch (error) {
      const installed =
        error instanceof UnreachableError && !request.frozen && asInstalled(address, lock, snapshot, error.diagnostic);
      if (installed) return installed;
      throw error;
    }
  }
  const next = stackBaselines(
    (await allInOrder(addresses.map((address) => read(address, isUpdated(recordsOf(address), lock, request))))).flat(),
    team,
    pool.place.root,
  );
  warnOfMeetings(next, team, lock, pool);
  const isAsLocked = saysTheSame({ extends: addresses }, { extends: lock?.wishes?.extends ?? [] });
  if (!isAsLocked || request.frozen) return { addresses, next };
  const former = addresses.map((address) => asInstalled(address, lock, snapshot));
  return {
    addresses,
    next,
    former:
      former.length && former.every(Boolean)
        ? stackBaselines((former as Unnamed[][]).flat(), team, pool.place.root)
        : undefined,
  };
}
