// An address may name one folder of a repository, and the repository may move what was in it.
import path from 'node:path';
import { BmadError } from '../../../files/errors.js';
import type { OfferedSkill } from '../../../modules/collections/offered-skill.js';
import type { SourceFolder } from '../../../modules/source-folder.js';
import type { LockedModule } from '../../../project/lock/lock.js';
import { UnreachableError } from '../../../sources/fetching.js';
import { everySkill, withoutCopies } from '../../../sources/find-skill.js';
import type { OpenSource } from '../../../sources/open-source.js';
import type { Source } from '../../../sources/source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { ModulePart, Selection } from '../selection.js';
import { findSuccessor, sourceNameOf } from './find-successor.js';

const isFolderGone = (error: unknown): error is BmadError =>
  error instanceof BmadError && ['no-such-folder', 'nothing-to-install'].includes(error.code);

const wholeRepository = (source: Source): Source | undefined =>
  source.folder ? source.atFolder?.(path.posix.relative(`/${source.folder}`, '/')) : undefined;

/** Where the folder is now. It lies as far above its skills as it did, if they agree on that. */
function newFolder(skills: { offered: OfferedSkill; oldPath: string }[]): SourceFolder | undefined {
  const above = (folder: SourceFolder | undefined, steps: number): SourceFolder | undefined =>
    steps ? above(folder?.parent, steps - 1) : folder;
  const depthOf = (location: string) => location.split('/').filter((name) => name && name !== '.').length;
  const [only, ...others] = new Set(skills.map(({ offered, oldPath }) => above(offered.folder, depthOf(oldPath))));
  return others.length ? undefined : only;
}

async function findMoved(
  error: BmadError,
  part: ModulePart,
  recorded: LockedModule,
  renames: readonly [string, string][],
  pool: SourcePool,
): Promise<Pick<ModulePart, 'only'> & { source: Source }> {
  const repository = wholeRepository(part.source as Source);
  const now = repository && (await pool.openOutline(repository, { channel: part.channel }));
  if (!now) throw error;
  const offered = everySkill(now, pool.place);
  const matches = recorded.skills.flatMap((skill) => {
    const old = sourceNameOf(recorded, skill);
    const name = renames.find(([from]) => from === old)?.[1] ?? old;
    const oldPath = recorded.bySkill?.[skill]?.path ?? (recorded.skills.length > 1 ? skill : '');
    return withoutCopies(offered.flatMap((one) => (one.name === name ? { offered: one, oldPath } : [])));
  });
  const folder = newFolder(matches);
  const moved = folder && repository.atFolder?.(folder.location);
  const before = await pool.openOutline(repository, recorded);
  if (moved) {
    // A folder that was there before has skills of its own, which nobody asked for.
    const isShared =
      before && everySkill(before, pool.place).some((one) => one.folder?.location.startsWith(`${folder.location}/`));
    return { source: moved, only: part.only ?? (isShared ? recorded.skills : undefined) };
  }

  const [skill = ''] = recorded.skills;
  const successor = matches.length ? undefined : findSuccessor(skill, recorded, offered, before, pool.place);
  const places = matches.slice(0, 3).map((match) => match.offered.folder?.location);
  const [more, hint] = successor
    ? [`, and ${successor.guess}`, `To take it in its place, run ${successor.command}.`]
    : places.length
      ? [`, and has its skills in several places, such as ${places.join(', ')}`, 'Give the one you want to `bmad add`.']
      : ['', `The repository has none of its skills elsewhere. To let them go, run \`bmad remove ${recorded.code}\`.`];
  throw new UnreachableError({ code: error.code, message: error.message + more, hint });
}

/** Opens a module's source as it is today, and at its new place if its folder has moved. */
export async function openFollowing(
  part: ModulePart,
  recorded: LockedModule,
  renames: readonly [string, string][],
  pool: SourcePool,
): Promise<OpenSource> {
  const { source, channel } = part as ModulePart & { source: Source };
  try {
    return await pool.open(source, { channel });
  } catch (error) {
    if (!isFolderGone(error)) throw error;
    const moved = await findMoved(error, part, recorded, renames, pool);
    if (part.whole) pool.expectEveryFile(moved.source);
    const from = await pool.open(moved.source, { channel });
    const message = `the skills of ${pool.label(source)} have moved in their repository, to ${from.source.folder ?? 'its top'}`;
    pool.listener.warn({ code: 'source-moved', message });
    Object.assign(part, moved);
    return from;
  }
}

/** Adding the new address of a folder that has moved gives that to its module, and makes no second one. */
export async function giveNewAddress(selection: Selection, from: OpenSource, pool: SourcePool): Promise<void> {
  const identity = wholeRepository(from.source)?.identity;
  for (const { base, recorded } of identity ? selection.values() : []) {
    const { source, channel, listing } = base;
    if (!source || !recorded || listing || source.identity === from.source.identity) continue;
    if (wholeRepository(source)?.identity !== identity) continue;
    const names = everySkill(from, pool.place).map(({ name }) => name);
    if (!recorded.skills.some((skill) => names.includes(sourceNameOf(recorded, skill)))) continue;
    const atSameRef = source.atVersion?.(from.revision.resolved) ?? source;
    if (await pool.open(atSameRef, { channel }).then(() => false, isFolderGone)) base.source = from.source;
  }
}
