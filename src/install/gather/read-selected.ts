import { UsageError } from '../../files/errors.js';
import { loadOffer } from '../../modules/load-module.js';
import { UnreachableError } from '../../sources/fetching.js';
import { findPart, isOutOfReach } from '../../sources/find-module.js';
import type { Source } from '../../sources/source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { VersionChoices } from '../intent/intent.js';
import { unknownModule } from './adding/add-source.js';
import { listedModule } from './adding/remote-plugins.js';
import { openFollowing } from './following/follow-folder.js';
import { followMarketplace, followOutOf } from './following/follow-marketplace.js';
import { type ModulePart, partsOf, type SelectedModule, type Selection } from './selection.js';

/** The same source at another ref or range, or at none. */
function atRef(source: Source | undefined, ref: string | undefined, code: string, flag: string): Source {
  if (source?.atVersion) return source.atVersion(ref);
  const hint = 'Only a module from git or npm has versions to choose from.';
  throw new UsageError({ code: 'not-versioned', message: `${flag} does not apply to ${code}`, hint });
}

/** Applies `--pin`, `--next` and `--channel`. */
export function chooseVersions(selection: Selection, { moves, channel }: VersionChoices): void {
  const move = (selected: SelectedModule, change: Partial<ModulePart>) => {
    selected.base = {
      ...selected.base,
      ...change,
      locked: undefined,
      offer: undefined,
      isSpare: false,
      followsBaseline: false,
    };
    selected.recorded = undefined;
  };
  for (const selected of selection.values()) {
    if (
      channel &&
      selected.base.source?.followsChannel &&
      !selected.base.isSpare &&
      !selected.base.followsBaseline &&
      selected.base.channel !== channel
    )
      move(selected, { channel });
  }
  for (const [code, ref] of moves) {
    const selected = selection.get(code);
    if (!selected) throw unknownModule(code, selection.keys(), ' in this install');
    move(selected, {
      source: atRef(selected.base.source, ref, code, ref ? '--pin' : '--next'),
      channel: ref ? undefined : 'next',
      listing: selected.base.listing && { ...selected.base.listing, marketplace: undefined },
    });
  }
}

interface Reading {
  refresh?: boolean;
  frozen?: boolean;
  renames?: readonly [string, string][];
}

async function readPart(
  selected: SelectedModule,
  part: ModulePart,
  { refresh, renames = [] }: Reading,
  pool: SourcePool,
): Promise<void> {
  const { code, recorded } = selected;
  // A module that was read since may have brought a policy.
  if (part.source) pool.policy.check(part.source);
  if (part.offer || !part.source) return;
  if (refresh) await followMarketplace(part, code, pool);
  const locked = refresh && !part.locked?.pinned ? undefined : part.locked;
  if (part.whole) pool.expectEveryFile(part.source);
  const mayHaveMoved = recorded && !locked && part === selected.base && !part.listing;
  const from = await (mayHaveMoved
    ? openFollowing(part, recorded, renames, pool)
    : pool.open(part.source, { channel: part.channel, locked }));
  if (refresh && followOutOf(from, part, pool)) return readPart(selected, part, {}, pool);
  const installed = recorded?.skills.map((name) => recorded.bySkill?.[name]?.renamedFrom ?? name);
  const damaged = from.unreadable.find((name) => installed?.includes(name));
  if (damaged) {
    throw new UnreachableError({
      code: 'bad-index',
      message: `${from.label} cannot be used, as its entry for "${damaged}" cannot be read`,
      hint: 'Tell whoever runs the site, or remove that skill to update the others.',
    });
  }
  const found = part.listing ? listedModule(from, part.listing) : findPart(from, code, part, recorded?.skills);
  if (!found) {
    throw new UnreachableError({
      code: 'module-gone',
      message: `${from.label} does not hold the module "${code}"`,
      hint: `Name its new place with \`bmad add\`, or run \`bmad remove ${part.extension ?? code}\`.`,
    });
  }
  // A fault in the module's own files shows here, while the module can still be held.
  loadOffer(found);
  part.offer = { from, found };
}

/** Reads a module's sources. One that is installed already is held as it is when they cannot be had. */
export async function readSelected(
  selected: SelectedModule,
  { refresh, frozen, renames }: Reading,
  pool: SourcePool,
): Promise<void> {
  const { code, stays, held } = selected;
  if (stays && held) return;
  if (held?.code === 'source-not-allowed') selected.held = undefined;
  try {
    if (!selected.base.source) {
      const hint = `Name its source with \`bmad add\`, or run \`bmad remove ${code}\`.`;
      throw new UnreachableError({ code: 'source-unknown', message: `it is not known where ${code} came from`, hint });
    }
    for (const part of partsOf(selected))
      await readPart(selected, part, { refresh: refresh && !stays && !part.followsBaseline, renames }, pool);
  } catch (error) {
    if (!isOutOfReach(error) || !selected.recorded || (frozen && selected.base.source)) throw error;
    selected.held = error.diagnostic;
  }
}
