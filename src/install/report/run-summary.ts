// The library exports these shapes. They stand apart so that its declarations do not lead into the pipeline's.
import type { Plan } from '../../change/make-plan.js';

export interface ModuleSummary {
  /** Set for one that only this person has. */
  layer?: 'user';
  code: string;
  name: string;
  version: string | null;
  source: string;
  resolved: string | null;
  extensions: string[];
  skills: number;
  /** For a whole plugin: how many subagents, commands, rules, hooks and servers it has installed. */
  otherParts?: number;
}

export interface RunSummary {
  modules: (ModuleSummary & {
    change: 'added' | 'updated' | 'removed' | 'unchanged' | 'held';
    previousVersion: string | null;
  })[];
  tools: string[];
  skillFolders: string[];
  skills: { added: string[]; changed: string[]; removed: string[] };
  /** The same for the other parts of whole plugins. */
  parts: RunSummary['skills'];
  files: FileSummary[];
  /** Edited files whose edit was carried into their new version. */
  merged: string[];
  /** Edited files that stay. */
  kept: string[];
  /** What new modules have to say. */
  messages: string[];
}

export interface FileSummary {
  path: string;
  action: Plan['changes'][number]['action'];
  backup?: string;
}
