// The library exports this shape, so it stands apart from the code that fills it.

/** How much one copy of a skill changes, and why. */
export interface SkillReview {
  skill: string;
  files: number;
  /** Null if the earlier text cannot be had. */
  lines: { added: number; removed: number } | null;
  description: { from: string; to: string } | null;
  /** Null if an override has changed too, and the source keeps no history to tell by. */
  bySource: boolean | null;
  byOverride: boolean;
}

/** How a run changes the lock, for someone who has to approve it. */
export interface Review {
  bmad: { from: string; to: string } | null;
  /** Those that change. `from` is null for a new one, and `to` for one that goes. */
  modules: { code: string; source: string; from: string | null; to: string | null }[];
  skills: { added: string[]; changed: string[]; removed: string[] };
  /** Of the skills that come, change or go, in the modules that stay. */
  details: SkillReview[];
  /** For each git source that moves: the newest commits that touch what is installed, and the host's page for all. */
  history: { source: string; from: string; to: string; subjects: string[]; hasMore: boolean; compare: string | null }[];
  scripts: { path: string; change: 'added' | 'changed' }[];
  allowedTools: { skill: string; added: string[] }[];
  /** The skills whose front matter has new or changed `hooks`. */
  hooks: string[];
  /** The other parts of whole plugins. */
  parts: Review['skills'];
  /** Each new or changed command or address that starts by itself. */
  starts: { module: string; part: string; kind: string; command: string }[];
  /** The team's overrides of skills that change or go. */
  overrides: { skill: string; file: string; change: 'changed' | 'removed' }[];
}
