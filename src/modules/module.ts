import type { HelpRow } from '../catalog/help-row.js';
import type { Content } from '../files/content.js';
import type { Table, Value } from '../files/values.js';

/** Paths with forward slashes, and what they hold. */
export type Files = Map<string, Content>;

/** A skill that a bmod.toml asks for. */
export interface Requirement {
  skill: string;
  /** The lowest version of its module that will do. */
  version?: string;
  /** As the bmod.toml writes it. */
  source?: string;
}

/** What a skill's own bmod.toml says. */
export interface Membership {
  /** Whether it only carries its module's record, and is nothing to run. */
  isRecord: boolean;
  /** Its files that are also called in the module's folder. */
  scripts: string[];
  requires: Requirement[];
}

/** A dependency that says where it is. A relative path starts at the folder of the module.yaml. */
export interface SourcedDependency {
  code?: string;
  address: string;
}

export interface Skill {
  name: string;
  description: string;
  /** A forwarding stub for an old name. */
  shim: boolean;
  /** Whether its author keeps it for their own use, so that it comes only when it is named. */
  internal?: boolean;
  /** The `[agent]` table of its defaults, if it is an agent. */
  agent?: Table;
  bmod?: Membership;
  files: Files;
  /** Its files for the tools that read a folder such as `.claude/skills`, if its source builds it for each tool. */
  buildFor?(toolFolder: string): Files | undefined;
  /** The file that it was read from. */
  origin: string;
}

export interface Choice {
  value: Value;
  label: string;
}

export interface Variable {
  key: string;
  kind: 'text' | 'confirm' | 'single-select' | 'multi-select';
  /** With none, the variable is not asked. */
  prompt?: string;
  default?: Value;
  result: string;
  required: boolean;
  regex?: string;
  example?: string;
  choices: Choice[];
  inherit?: string;
  personal: boolean;
  /** Whether a bmod.toml asks it. Its answer is stored where the scripts of BMAD-METHOD 7 look. */
  isBmod?: boolean;
}

export interface RosterEntry {
  /** The agent's skill. */
  code: string;
  team: string;
  name: string;
  title: string;
  icon: string;
  description: string;
}

/** What a `module.yaml` says. */
export interface Definition {
  code: string;
  name: string;
  description: string;
  header?: string;
  subheader?: string;
  version?: string;
  defaultSelected: boolean;
  global: boolean;
  dependencies: string[];
  sourcedDependencies: SourcedDependency[];
  /** Only a bmod.toml has these. */
  requires?: Requirement[];
  roster: RosterEntry[];
  directories: string[];
  /** Shown before it is installed. */
  notice?: string;
  greeting?: string;
  /** Text, or variable → value → text. */
  notes?: unknown;
  variables: Variable[];
  /** The data in the form of a `module.yaml`, whatever form it was read from. */
  data: Record<string, unknown>;
}

/** A module as its module.yaml declares it. Without a roster or help rows, those in the project are left alone. */
export interface DeclaredModule {
  definition: Definition;
  roster?: RosterEntry[];
  helpRows?: HelpRow[];
}

export interface Rename {
  from: string;
  to: string;
  /**
   * Nothing if the module's author renamed the skill. Otherwise it is this run's `--rename`, or one that git has brought
   * since this checkout last installed, and the team's overrides with it.
   */
  by?: 'run' | 'git';
}

/** A module with all its content read. */
export interface Module {
  definition: Definition;
  skills: Skill[];
  /** What goes to `_bmad/<code>/`. */
  files: Files;
  /** What goes to `_bmad/scripts/`. Only a distribution's core has any. */
  scripts: Files;
  helpRows: HelpRow[];
  renamed: Rename[];
  /** Skills of other modules that it needs. */
  requiredSkills: string[];
  /** Its `_module-installer` folders. */
  installers: string[];
}
