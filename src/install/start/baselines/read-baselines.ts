import { hasBytes, sha256 } from '../../../files/content.js';
import type { Diagnostic } from '../../../files/errors.js';
import { BmadError } from '../../../files/errors.js';
import { baselineCustom, PROJECT_FILE } from '../../../project/layout.js';
import type { Lock, LockedBaseline } from '../../../project/lock/lock.js';
import type { Revision } from '../../../project/lock/revision.js';
import { deriveCode } from '../../../project/names.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';
import { saysTheSame } from '../../../project/wishes.js';
import { UnreachableError } from '../../../sources/fetching.js';
import { parseSource, shortAddress } from '../../../sources/parse-source.js';
import { allInOrder } from '../../../sources/side-by-side.js';
import type { Source } from '../../../sources/source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Request } from '../request.js';
import type { Baseline } from './baseline.js';
import { openBaseline } from './open-baseline.js';

/** The baselines of a project, lowest first. */
export interface Baselines {
  /** The project's `extends`, once the request has had its say. */
  addresses: string[];
  next: Baseline[];
  /** As the lock has them, for when they have moved and that cannot be followed whole. */
  former?: Baseline[];
}

type Unnamed = Omit<Baseline, 'record'> & { record: Omit<LockedBaseline, 'name'>; source: Source };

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
  const { label, revision, wishes, files, pins, parents } = await openBaseline(source, locked, pool);
  const below = await allInOrder(
    parents.map((parent) => readChain(parent.source, parent.locked, [...chain, source], through, pool)),
  );
  const digest = sha256(JSON.stringify([pins, [...files].map(([name, { hash }]) => [name, hash])])).slice(0, 16);
  return [...below.flat(), { source, record: { source: label, ...revision, through, digest, wishes }, files, pins }];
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
    return { record, source: parseSource(record.source, place.root), files: new Map(files), held };
  });
  const own = all.filter(({ record }) => record.through === through);
  return own.length && own.every(({ files }) => [...files.values()].every(hasBytes)) ? own : undefined;
}

/** One that is reached twice counts once, at its lowest place. */
function named(all: Unnamed[]): Baseline[] {
  const distinct = all.filter(
    ({ source }, at) => all.findIndex((other) => other.source.identity === source.identity) === at,
  );
  const names: string[] = [];
  return distinct.map(({ source, record, ...baseline }) => {
    const name = deriveCode(source.name, (taken) => names.includes(taken));
    names.push(name);
    return { ...baseline, record: { ...record, name } };
  });
}

function chooseAddresses(written: string[], lock: Lock | undefined, request: Request, pool: SourcePool): string[] {
  const { root } = pool.place;
  const identityOf = (address: string) => parseSource(address, root).identity;
  const isRemoved = (address: string) =>
    request.remove?.includes(lock?.baselines?.findLast(({ through }) => through === address)?.name ?? '');
  const addresses = new Map(
    written.filter((address) => !isRemoved(address)).map((address) => [identityOf(address), address]),
  );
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
  written: string[],
  lock: Lock | undefined,
  request: Request,
  snapshot: Snapshot,
  pool: SourcePool,
): Promise<Baselines> {
  const addresses = request.uninstall ? [] : chooseAddresses(written, lock, request, pool);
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
  const next = named(
    (await allInOrder(addresses.map((address) => read(address, isUpdated(recordsOf(address), lock, request))))).flat(),
  );
  const isAsLocked = saysTheSame({ extends: addresses }, { extends: lock?.wishes?.extends ?? [] });
  if (!isAsLocked || request.frozen) return { addresses, next };
  const former = addresses.map((address) => asInstalled(address, lock, snapshot));
  return {
    addresses,
    next,
    former: former.length && former.every(Boolean) ? named((former as Unnamed[][]).flat()) : undefined,
  };
}
