import type { Answer } from '../../answers/answer.js';
import type { Channel } from '../../project/lock/revision.js';
import type { MergeChoices } from './merge-choices.js';
import type { RunOptions } from './run-options.js';

/** The choices that concern core, and what it writes. */
export interface CoreChoices {
  /** False for skills alone: no core, and so no runtime, configuration or manifests, unless a module needs them. */
  core?: boolean;
  answers?: Answer[];
  /** Whether git keeps the modules' views. Without it, that stays as it is. */
  commitViews?: boolean;
}

/** What is taken from one source. With nothing named, that is all that it offers unasked. */
export interface SourcePicks {
  address: string;
  modules?: string[];
  skills?: string[];
}

/** The choices of one run. Whatever they do not name stays as the lock has it. */
export interface Request extends CoreChoices, MergeChoices, RunOptions {
  /** Fail unless something is installed. */
  needsInstall?: boolean;
  /** Fetch moving refs and ranges again, instead of what the lock holds. */
  refresh?: boolean;
  /** Limits `refresh` to the modules with these names, or with extensions or skills of these names. */
  update?: string[];
  sources?: string[];
  /** `sources` are baselines to extend. */
  extend?: boolean;
  /** The choices are for the user layer, and no file of the team's may change. */
  user?: boolean;
  /** Where a relative source starts. The default is the working directory. */
  cwd?: string;
  modules?: string[];
  /** `modules` picks among what `sources` offer, and nowhere else. */
  onlyFromSources?: boolean;
  /** Only these skills of `sources`, each by its name or its path there. */
  skills?: string[];
  /** For the `sources` that are named here, in place of `modules` and `skills`. One may be named several times. */
  picks?: SourcePicks[];
  /** Whether the plugins of `sources` come with all their parts. Without it, that stays as it is. */
  whole?: boolean;
  /** The same for the parts that start by themselves. */
  allowRun?: boolean;
  /** Whether the skills of `sources` are links. Without it, that stays as it is. */
  link?: boolean;
  /** Let Claude Code run the runtime's routine commands without asking. */
  allowRules?: boolean;
  /** Skills to install under another name from now on. */
  renames?: [from: string, to: string][];
  /** The tools to add. An empty list keeps a first install from choosing any. */
  tools?: string[];
  /** Take the modules of the global install, whose skills the project then uses. */
  useGlobal?: boolean;
  /** Modules, extensions or skills. */
  remove?: string[];
  removeTools?: string[];
  /** Entries, modules or skills that only these tools lose. */
  withhold?: { names: string[]; tools: string[] };
  /** Skills to leave out from now on. */
  exclude?: string[];
  /** Skills to take back in. They, and modules and entries, also go back to `tools`, or to every tool. */
  include?: string[];
  uninstall?: boolean;
  /** With `uninstall`: the skills stay as plain files. */
  keepSkills?: boolean;
  /** Take over the skills of other installers. With `first`, only where bmad has no install yet. */
  takeOver?: 'always' | 'first';
  shims?: boolean;
  /** Module codes, each with a tag or a version. */
  pins?: [code: string, ref: string][];
  /** Modules that follow their default branch. */
  next?: string[];
  channel?: Channel;
}
