import type { Diagnostic } from '../../files/errors.js';
import type { OfferedSkill } from '../../modules/collections/offered-skill.js';
import { hasDerivedCode, type OfferedModule } from '../../modules/find-modules.js';
import { type Listing, type LockedModule, type Origin, UNKNOWN_SOURCE } from '../../project/lock/lock.js';
import type { Channel, Revision } from '../../project/lock/revision.js';
import type { Offer } from '../../sources/find-module.js';
import type { OpenSource } from '../../sources/open-source.js';
import { parseSource, type Source } from '../../sources/parse-source.js';
import type { Claim, Picks, StandingModule } from '../intent/intent.js';

/** A module's base, or one of its extensions. */
export interface ModulePart extends Claim {
  /** Unknown for some modules that were taken over. */
  source?: Source;
  channel?: Channel;
  /** What the lock holds, unless this run asks for something else. */
  locked?: Revision;
  derived?: string;
  /** The skills that were picked before this run, by the names that they are installed under. Without it, all. */
  only?: string[];
  /** The skills that this run picks. */
  asked?: OfferedSkill[];
  /** What this run takes from its source, if it names that. */
  picks?: Picks;
  listing?: Listing;
  whole?: boolean;
  allowRun?: boolean;
  /** An extension's name. */
  extension?: string;
  /** Set once its source has been read. */
  offer?: Offer;
}

export interface SelectedModule {
  code: string;
  base: ModulePart;
  extensions: ModulePart[];
  /** Its entry in the lock, for as long as this run has not changed where it comes from. */
  recorded?: LockedModule;
  /** The entry whose choices it takes over: that of the global install, or its own under an earlier code. */
  inherited?: LockedModule;
  /** Whether it keeps its locked revision in a run that updates other modules. */
  stays?: boolean;
  /** Why it cannot be read from its source, so that it stays as it is installed. */
  held?: Diagnostic;
  /** The codes of the modules that it needs and names only by their address. */
  alsoNeeds?: string[];
}

/** The modules of a run, by code. */
export type Selection = Map<string, SelectedModule>;

export const partsOf = ({ base, extensions }: SelectedModule): ModulePart[] => [base, ...extensions];

export const offersOf = (selected: SelectedModule): Offer[] => partsOf(selected).flatMap(({ offer }) => offer ?? []);

/** For a part whose source has been read. */
export const offerOf = ({ offer }: ModulePart) => offer as Offer;

/** Whether a part installs the skill of this name, if its source has one. */
export function takesSkill({ only, asked = [] }: ModulePart, name: string): boolean {
  return !only || only.includes(name) || asked.some((offered) => offered.name === name);
}

/** Only the fields that say where a module comes from. */
export function recordedOrigin({
  source,
  channel,
  resolved,
  ref,
  integrity,
  pinned,
  derived,
  only,
  listing,
  whole,
  allowRun,
}: Origin): Origin {
  return { source, channel, resolved, ref, integrity, pinned, derived, only, listing, whole, allowRun };
}

function recordedPart(
  { source, channel, derived, only, listing, resolved, ref, integrity, pinned, whole, allowRun }: Origin,
  root: string,
): ModulePart {
  const parsed = source === UNKNOWN_SOURCE ? undefined : parseSource(source, root);
  return {
    source: parsed,
    channel,
    derived,
    only,
    listing,
    whole,
    allowRun,
    locked: { resolved, ref, integrity, pinned },
  };
}

export function fromLock(recorded: LockedModule, root: string): SelectedModule {
  const extensions = (recorded.extensions ?? []).map((origin) => ({
    ...recordedPart(origin, root),
    extension: origin.name,
  }));
  return { code: recorded.code, base: recordedPart(recorded, root), extensions, recorded };
}

export function withClaims(selected: SelectedModule, claims: readonly Claim[]): SelectedModule {
  const [base, ...extensions] = partsOf(selected).map((part, at): ModulePart => {
    const { entry, isSpare, followsBaseline } = claims[at] ?? {};
    return { ...part, entry, isSpare, followsBaseline };
  });
  return { ...selected, base: base as ModulePart, extensions };
}

export function fromStanding({ record, claims, root, state, stays }: StandingModule): SelectedModule {
  const recorded = state === 'locked' ? record : undefined;
  const inherited = state === 'inherited' ? record : undefined;
  return { ...withClaims(fromLock(record, root), claims), recorded, inherited, stays };
}

export function dependenciesOf(selected: SelectedModule): string[] {
  if (selected.held) return selected.recorded?.dependencies ?? [];
  const declared = offersOf(selected).flatMap(({ found }) => found.definition.dependencies);
  return [...new Set([...declared, ...(selected.alsoNeeds ?? [])])].filter((code) => code !== selected.code);
}

export function offeredPart(from: OpenSource, found: OfferedModule): ModulePart {
  const derived = hasDerivedCode(found) ? found.definition.code : undefined;
  return { source: from.source, channel: from.channel, derived, extension: found.extension, offer: { from, found } };
}

export function originOf(part: ModulePart): Origin {
  const { derived, only, listing, whole, allowRun } = part;
  const { label, channel, revision } = offerOf(part).from;
  const { resolved, ref, integrity, pinned } = revision;
  return { source: label, channel, resolved, ref, integrity, pinned, derived, only, listing, whole, allowRun };
}
