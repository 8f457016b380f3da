import type { Diagnostic } from '../../../../files/errors.js';
import { locate } from '../../../../project/place.js';
import type { Snapshot } from '../../../../project/snapshot.js';
import { SKILLS_LOCK } from './skills-lock.js';

/** For bmad's first run in a project, if that run leaves the skills of `npx skills` as they are. */
export function noteSkillsLock({ place, look }: Snapshot): Diagnostic[] {
  const file = locate(place, SKILLS_LOCK);
  if (place.global || !look(file)) return [];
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
