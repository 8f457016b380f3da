import type { Warn } from '../files/errors.js';
import { planAnswers } from '../method/register/plan-answers.js';
import { moduleView, TEAM_ANSWERS, TEAM_VIEW } from '../project/layout.js';
import { locate, type Place } from '../project/place.js';
import type { Records } from '../project/records.js';
import { takeSnapshot } from '../project/snapshot.js';
import { fixable, type Symptom } from './symptom.js';

/** What bringing the views and the ignore files up to date would change. */
export function checkViews(place: Place, { lock, receipt }: Records, warn: Warn): Symptom[] {
  const { plan, notes } = planAnswers(takeSnapshot(place), [], [], warn);
  const edits = notes.map(({ file = '', message }) => fixable('view-edited', file, `at the next update, ${message}`));
  const isWritten = (code: string) => receipt?.modules.some((module) => module.code === code);
  const pulled = lock?.modules.flatMap(({ code }) => (isWritten(code) ? [] : moduleView(code))) ?? [];
  const changes = plan.changes.flatMap(({ name, before }) => {
    const file = locate(place, name);
    if (name.endsWith('/.gitignore')) {
      return fixable(
        'ignore-incomplete',
        file,
        before
          ? 'this file lacks lines that keep personal files out of git'
          : 'this file is missing, so personal files can get into git',
      );
    }
    // An edit that is taken over changes the answers and the other views too.
    if (edits.length) return [];
    if (name === TEAM_ANSWERS)
      return fixable('answer-missing', file, "this file lacks answers to the modules' questions");
    // A fresh clone has no git-ignored views until a skill needs them, nor has a module that came with a pull.
    const isExpected = name === TEAM_VIEW || (receipt && !pulled.includes(name));
    if (!name.endsWith('.yaml') || (!before && !isExpected)) return [];
    return fixable('view-stale', file, before ? 'this view is behind the TOML configuration' : 'this view is missing');
  });
  return [...edits, ...changes];
}
