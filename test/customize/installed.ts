import { projectWithNotes } from '../support/modules.js';
import { skillFiles } from './fixtures.js';

export const SOURCE = 'modules/notes/pm/customize.toml';
export const INSTALLED = '.claude/skills/pm/customize.toml';

/** A project into which bmad installed the agent `pm` and the workflow `prd`. */
export const installedProject = (files = {}) =>
  projectWithNotes(
    { skills: ['pm', 'prd'], yaml: 'tone:\n  prompt: Tone?\n  default: plain' },
    { ...skillFiles('modules/notes'), ...files },
  );
