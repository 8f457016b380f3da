import { groupBy } from '../../../files/values.js';
import { mergeEntries } from '../../../overrides/layers/merge-wishes.js';
import { deriveCode } from '../../../project/names.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { Source } from '../../../sources/source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Intent } from '../../intent/intent.js';
import { codeFor } from '../adding/place-module.js';
import type { ModulePart, SelectedModule, Selection } from '../selection.js';
import { partsOf } from '../selection.js';

/** By entry, the signatures of the parts that are as it says, before any command has had its say. */
export type WrittenEntries = Map<string, Set<string>>;

/** A module's base or one of its extensions, with that module's code. */
export interface Member {
  code: string;
  part: ModulePart;
}

/** What `from` has to be for this part. */
export function addressOf({ code, part }: Member, pool: SourcePool): string {
  const source = part.source as Source;
  return part.listing?.marketplace ?? (source.isBundled ? `bundled:${part.extension ?? code}` : pool.label(source));
}

/** Parts can share an entry if this is the same. `skills` cannot say that it is about one plugin of several. */
function signatureOf(member: Member, pool: SourcePool): string {
  const { channel, listing, only, whole, allowRun } = member.part;
  return JSON.stringify([addressOf(member, pool), channel, listing && (only ? listing.plugin : true), whole, allowRun]);
}

const membersOf = (modules: Iterable<SelectedModule>): Member[] =>
  [...modules].flatMap((selected) =>
    partsOf(selected).flatMap((part) => (part.source && !part.isSpare ? { code: selected.code, part } : [])),
  );

export function writtenEntries(selection: Selection, pool: SourcePool): WrittenEntries {
  const written: WrittenEntries = new Map();
  for (const member of membersOf(selection.values())) {
    const { entry } = member.part;
    if (entry) written.set(entry, (written.get(entry) ?? new Set()).add(signatureOf(member, pool)));
  }
  return written;
}

/** The module's own name, unless the entry stands for more of its source than that. */
function nameFor(
  [{ code, part }, ...others]: [Member, ...Member[]],
  isTaken: (name: string) => boolean,
  pool: SourcePool,
): string {
  const source = part.listing?.marketplace
    ? parseSource(part.listing.marketplace, pool.place.root)
    : (part.source as Source);
  const own = part.extension ?? code;
  const isOneOfMany = part.derived && (part.offer?.from.modules.length ?? 1) > 1;
  if (others.length || isOneOfMany) return codeFor(deriveCode(source.name), source, isTaken);
  return isTaken(own) ? deriveCode(own, isTaken) : own;
}

export interface NamedEntry {
  members: Member[];
  /** Whether its address and settings are still those of the project file. */
  isAsWritten: boolean;
}

/**
 * Sorts the parts into entries. A part stays in its entry while that describes it, or if all of the entry has changed
 * alike. Otherwise it joins an entry that does describe it, or gets a new one. The entries in `unsettled` keep theirs.
 */
export function nameEntries(
  selected: SelectedModule[],
  written: WrittenEntries,
  unsettled: ReadonlySet<string>,
  intent: Intent,
  pool: SourcePool,
): Map<string, NamedEntry> {
  const entries = new Map<string, NamedEntry>();
  const put = (name: string, members: Member[], isAsWritten: boolean) =>
    entries.set(name, { members: [...(entries.get(name)?.members ?? []), ...members], isAsWritten });
  const others = membersOf(selected).filter((member) => {
    const { entry = '' } = member.part;
    const stays = unsettled.has(entry) || written.get(entry)?.has(signatureOf(member, pool));
    if (stays) put(entry, [member], true);
    return !stays;
  });
  // An entry of a baseline keeps its name when the team drops it.
  const given = mergeEntries(intent.baselines.map(({ record }) => record.wishes));
  const isTaken = (name: string) =>
    entries.has(name) || intent.entries.has(name) || given.has(name) || Boolean(intent.beside?.entries.has(name));
  for (const [signature, members] of groupBy(others, (member) => signatureOf(member, pool))) {
    const own = members.map(({ part }) => part.entry).find((name) => name && !entries.has(name));
    const fitting = [...entries.keys()].find(
      (name) => written.get(name)?.has(signature) && entries.get(name)?.isAsWritten,
    );
    if (fitting && !own) put(fitting, members, true);
    else put(own ?? nameFor(members as [Member], isTaken, pool), members, false);
  }
  return entries;
}
