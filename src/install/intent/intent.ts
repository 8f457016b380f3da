import type { Diagnostic } from '../../files/errors.js';
import type { Module } from '../../modules/module.js';
import type { LockedModule } from '../../project/lock/lock.js';
import type { Channel } from '../../project/lock/revision.js';
import type { SourceEntry, Wishes } from '../../project/wishes.js';
import type { Tool } from '../../targets/tools.js';
import type { Baseline, Pin } from '../start/baselines/baseline.js';
import type { TracedPick } from '../start/find-start.js';
import type { CoreChoices } from '../start/request.js';
import type { RunOptions } from '../start/run-options.js';

/** Why a module's base, or one of its extensions, is wanted. */
export interface Claim {
  /** The entry of the project file that it belongs to. One that has none yet gets one, unless it is spare. */
  entry?: string;
  /** No entry wants it as it stands. It stays only if a changed entry takes it again, or a module needs it. */
  isSpare?: boolean;
  /** A baseline gives its revision, so an update does not look for a later one. */
  followsBaseline?: boolean;
}

/** A module that was installed before this run. */
export interface StandingModule {
  record: LockedModule;
  /** For its base, and then for each extension. */
  claims: Claim[];
  /** Where a relative address of the record starts. */
  root: string;
  /** `locked` stands as its record says. `changed` has lost an extension. `inherited` has the record of another install. */
  state: 'locked' | 'changed' | 'inherited';
  /** Whether it keeps its locked revision in a run that updates other modules. */
  stays?: boolean;
}

export interface RewrittenEntry {
  name: string;
  /** As the lock knew it. */
  before?: SourceEntry;
  /** The revisions that it keeps, as far as they are of the address that it has now. */
  pins: Pin[];
  followsBaseline: boolean;
  /** Where one of its keys is written. */
  placeOf(key: keyof SourceEntry): Pick<Diagnostic, 'file' | 'line'>;
}

/** What is taken from a source. With nothing named, that is all that it offers unasked. */
export interface Picks {
  modules?: string[];
  /** Each by its name or its path in the source, or by the name that `renames` gives it. */
  skills?: string[];
  renames?: [from: string, to: string][];
  /** Whether each of `modules` must be in this very source. */
  isStrict?: boolean;
  /** Whether plugins come with all their parts, and with those that start by themselves. Without it, that stays as it is. */
  whole?: boolean;
  allowRun?: boolean;
  shims?: boolean;
  /** Set for an entry of the project file that is new or has changed. It gets what it says, and nothing that it had. */
  rewritten?: RewrittenEntry;
}

/** A source that is newly wanted, or of which more is wanted. */
export interface Addition extends Picks {
  address: string;
  /** Where a relative address starts. */
  base: string;
  channel?: Channel;
}

/** What is to become of single skills. Only their sources can tell which skill a name means. */
export interface SkillChoices {
  /** Installed skills that go. */
  remove: string[];
  exclude: string[];
  include: string[];
  renames: [from: string, to: string][];
  shims?: boolean;
}

export const NO_SKILL_CHOICES: SkillChoices = { remove: [], exclude: [], include: [], renames: [] };

/** What is to become of the tools of single entries, modules and skills. */
export interface PlacingChoices {
  withheld?: { names: string[]; tools: string[] };
  /** These go back to the tools in `includeFor`, or to all. */
  include: string[];
  includeFor?: string[];
  /** For the entries of the sources that the request names. */
  link?: boolean;
}

/** Other revisions than those that the addresses name. */
export interface VersionChoices {
  /** Module codes, each with a ref or a version, or with none for its default branch. */
  moves: [code: string, ref: string | undefined][];
  channel?: Channel;
}

/** What the team's layer has, which the user layer must leave to it. */
export interface Beside {
  modules: readonly Module[];
  /** The names of its skills, and of those that git tracks in the tools' folders. */
  skills: ReadonlySet<string>;
  /** The names that a new entry cannot have. */
  entries: ReadonlySet<string>;
}

/** All that is wanted once a request has had its say. The steps after it never see the request. */
export interface Intent extends CoreChoices {
  tools: Tool[];
  skillFolders: string[];
  /** The project file's layers: those of the baselines, lowest first, and the team's own. */
  baselines: Baseline[];
  team: Wishes;
  /** Their entries, merged. */
  entries: ReadonlyMap<string, SourceEntry & { from: string }>;
  /** Whether the request chose anything that the project file has to say. */
  hasChoices: boolean;
  /** The intent with the baselines as they are installed, for when their move cannot be followed whole. */
  fallback?: Intent;
  standing: StandingModule[];
  traced: TracedPick[];
  additions: Addition[];
  /** Modules that are wanted by name, from wherever they are to be found. */
  modules?: string[];
  /** Modules that go, and that nothing may bring back. */
  dropped: string[];
  /** Whether nothing was wanted before, so that the defaults apply. */
  isFirst: boolean;
  isUninstall: boolean;
  /** Whether moving refs and ranges are fetched again. */
  refresh: boolean;
  versions: VersionChoices;
  skills: SkillChoices;
  placing: PlacingChoices;
  /** Whether this run adds Claude Code's allow rules. */
  allowRules?: boolean;
  /** Set in the intent of the user layer. */
  beside?: Beside;
  /** Whether bmad has git ignore what it installs. It is false only in the run that ends that. */
  isKeptOutOfGit?: boolean;
  options: RunOptions;
}
