import type { Diagnostic } from '../../files/errors.js';
import { type OfferedSkill, offerSkill } from '../../modules/collections/offered-skill.js';
import { hasDerivedCode, type OfferedModule } from '../../modules/find-modules.js';
import { everySkillFolder } from '../../modules/survey-source.js';
import { type Listing, type LockedModule, type Origin, UNKNOWN_SOURCE } from '../../project/lock/lock.js';
import type { Channel, Revision } from '../../project/lock/revision.js';
import { deriveCode } from '../../project/names.js';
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
  /** The skills that were picked before this run, by the names that they are installed under. Without it, all. */
  only?: string[];
  /** The skills that this run picks. */
  asked?: OfferedSkill[];
  /** Whether this run names its source. */
  isNamed?: boolean;
  listing?: Listing;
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
  /** The entry whose choices it takes over: that of the global install, or its own under an earlier code. */
  inherited?: LockedModule;
  /** Whether it keeps its locked revision in a run that updates other modules. */
  stays?: boolean;
  /** Why it cannot be read from its source, so that it stays as it is installed. */
  held?: Diagnostic;
}

/** The modules of a run, by code. */
export type Selection = Map<string, SelectedModule>;

export const partsOf = ({ base, extensions }: SelectedModule): ModulePart[] => [base, ...extensions];

/** For a part whose source has been read. */
export const offerOf = ({ offer }: ModulePart) => offer as NonNullable<ModulePart['offer']>;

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
}: Origin): Origin {
  return { source, channel, resolved, ref, integrity, pinned, derived, only, listing };
}

function recordedPart(
  { source, channel, derived, only, listing, resolved, ref, integrity, pinned }: Origin,
  root: string,
): ModulePart {
  const parsed = source === UNKNOWN_SOURCE ? undefined : parseSource(source, root);
  return { source: parsed, channel, derived, only, listing, locked: { resolved, ref, integrity, pinned } };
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

export function originOf(part: ModulePart): Origin {
  const { derived, only, listing } = part;
  const { label, channel, revision } = offerOf(part).from;
  const { resolved, ref, integrity, pinned } = revision;
  return { source: label, channel, resolved, ref, integrity, pinned, derived, only, listing };
}

/** The names by which `--modules` picks a module of a source. */
export function namesOf({ extension, definition, plugin }: OfferedModule): string[] {
  return extension ? [extension] : [definition.code, ...(plugin ? [plugin.name, ...plugin.aliases] : [])];
}

export function baseIn({ modules }: OpenSource, code: string): OfferedModule | undefined {
  return modules.find((found) => found.definition.code === code && !found.extension);
}

/** Which of a source's modules an installed part is. `skills` are those that its module has installed. */
export function findPart(
  from: OpenSource,
  code: string,
  { derived, extension, only }: ModulePart,
  skills: readonly string[] = [],
): OfferedModule | undefined {
  const { modules, bare } = from;
  if (extension) return modules.find((found) => found.extension === extension) ?? baseIn(from, code);
  const isAlias = (found: OfferedModule) => found.plugin?.aliases.some((name) => deriveCode(name) === derived);
  const named = baseIn(from, derived ?? code) ?? modules.find(isAlias);
  if (named) return named;
  // A module keeps its code when its source is renamed, or when its author adds or drops the module.yaml.
  const lone = modules.length === 1 ? modules[0] : undefined;
  const offered = () => lone?.skills.map(offerSkill) ?? [];
  if (!derived) return lone && hasDerivedCode(lone) && !offered().some(({ problem }) => problem) ? lone : undefined;
  const holdsPicks = () => !only || offered().some(({ name }) => only.includes(name));
  if (lone && (hasDerivedCode(lone) || holdsPicks())) return lone;
  // Skills that no list names any more, or never did, go on as bare skills.
  const isStillThere = () => everySkillFolder(from.root).some((folder) => skills.includes(offerSkill(folder).name));
  return (skills.length ? isStillThere() : derived === bare.definition.code) ? bare : undefined;
}
