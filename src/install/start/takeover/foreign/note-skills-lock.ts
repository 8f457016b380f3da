import { type Diagnostic, ignoreWarnings } from '../../../../files/errors.js';
import { readTextIfPresent } from '../../../../files/read-text.js';
import { BMAD } from '../../../../project/layout.js';
import { locate, type Place } from '../../../../project/place.js';
import type { Snapshot } from '../../../../project/snapshot.js';
import { ifReadable } from '../../installed/installed-definition.js';
import { findForeignSkills } from './find-foreign-skills.js';
import { parseSkillsLock, SKILLS_LOCK, skillsLockOf } from './skills-lock.js';

/** For bmad's first run in a project, if that run leaves the skills of `npx skills` as they are. */
export function noteSkillsLock({ place, look }: Snapshot): Diagnostic[] {
  const file = locate(place, skillsLockOf(place));
  if (!look(file) || (place.global && !ifReadable(() => findForeignSkills(place))?.length)) return [];
  const message = 'the skills that `npx skills` installed are left as they are';
  return [
    {
      code: 'other-installer',
      file,
      message,
      hint: '`bmad update --take-over` takes them over, with their hand edits.',
    },
  ];
}

/** For a project in which git ignores bmad's lock: the other lock is all that the team has of `ours`. */
export function noteKeptSkillsLock(place: Place, ours: readonly string[]): Diagnostic[] {
  const file = locate(place, SKILLS_LOCK);
  const entries = ifReadable(() => parseSkillsLock(readTextIfPresent(file, ignoreWarnings) ?? '', file));
  if (!entries?.some(({ name }) => ours.includes(name))) return [];
  const message = `git ignores ${BMAD}/, so the team does not get bmad's lock, and this one is kept for them`;
  const hint = `Have git track ${BMAD}/, and delete this file. Until then \`npx skills update\` overwrites what bmad installs.`;
  return [{ code: 'two-locks', file, message, hint }];
}
