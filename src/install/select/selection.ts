import type { Diagnostic } from '../../files/errors.js';
import { hasDerivedCode, type OfferedModule } from '../../modules/find-modules.js';
import { type LockedModule, type Origin, UNKNOWN_SOURCE } from '../../project/lock.js';
import type { Channel, Revision } from '../../project/revision.js';
import type { OpenSource } from '../../sources/open-source.js';
import { parseSource, type Source } from '../../sources/parse-source.js';

/** A module's base, or one of its extensions. */
export interface ModulePart {
  /** Unknown for some modules that were taken over. */
  source?: Source;
  channel?: Channel;
  /** What the lock holds, unless this run asks for something else. */
  locked?: Revision;
  derived?: string;
  only?: string[];
  /** An extension's name. */
  extension?: string;
  /** Set once its source has been read. */
  offer?: { from: OpenSource; found: OfferedModule };
}

export interface SelectedModule {
  code: string;
  base: ModulePart;
  extensions: ModulePart[];
  /** Its entry in the lock, for as long as this run has not changed where it comes from. */
  recorded?: LockedModule;
  /** Why it cannot be read from its source, so that it stays as it is installed. */
  held?: Diagnostic;
}

/** The modules of a run, by code. */
export type Selection = Map<string, SelectedModule>;

export const partsOf = ({ base, extensions }: SelectedModule): ModulePart[] => [base, ...extensions];

function recordedPart(
  { source, channel, derived, only, resolved, ref, integrity, pinned }: Origin,
  root: string,
): ModulePart {
  const parsed = source === UNKNOWN_SOURCE ? undefined : parseSource(source, root);
  return { source: parsed, channel, derived, only, locked: { resolved, ref, integrity, pinned } };
}

export function fromLock(recorded: LockedModule, root: string): SelectedModule {
  const extensions = (recorded.extensions ?? []).map((origin) => ({
    ...recordedPart(origin, root),
    extension: origin.name,
  }));
  return { code: recorded.code, base: recordedPart(recorded, root), extensions, recorded };
}

export function offeredPart(from: OpenSource, found: OfferedModule): ModulePart {
  const derived = hasDerivedCode(found) ? found.definition.code : undefined;
  return { source: from.source, channel: from.channel, derived, extension: found.extension, offer: { from, found } };
}

export function originOf({ offer, derived, only }: ModulePart): Origin {
  const { label, channel, revision } = (offer as NonNullable<ModulePart['offer']>).from;
  const { resolved, ref, integrity, pinned } = revision;
  return { source: label, channel, resolved, ref, integrity, pinned, derived, only };
}

/** The names by which `--modules` picks a module of a source. */
export function namesOf({ extension, definition, plugin }: OfferedModule): string[] {
  return extension ? [extension] : [definition.code, ...(plugin ? [plugin.name] : [])];
}

export function baseIn({ modules }: OpenSource, code: string): OfferedModule | undefined {
  return modules.find((found) => found.definition.code === code && !found.extension);
}
