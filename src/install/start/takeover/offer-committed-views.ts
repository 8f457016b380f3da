import type { Wanted } from '../../../change/wanted.js';
import { type Diagnostic, ignoreWarnings } from '../../../files/errors.js';
import { readTextIfPresent } from '../../../files/read-text.js';
import { commitsViews } from '../../../project/committed-views.js';
import { BMAD, IGNORE_FILE } from '../../../project/layout.js';
import { locate, type Place } from '../../../project/place.js';

/** With bmad-method a fresh clone had the views that its skills load. A takeover ends that, unless the team says so. */
export function offerCommittedViews(place: Place, wanted: Wanted): Diagnostic[] {
  const ignored =
    wanted.get(IGNORE_FILE)?.content?.text ?? readTextIfPresent(locate(place, IGNORE_FILE), ignoreWarnings);
  if (commitsViews(ignored)) return [];
  return [
    {
      code: 'views-ignored',
      message: `these skills load ${BMAD}/MODULE/config.yaml, which holds your own name and language, so git ignores it`,
      hint: 'If some teammates never run bmad, run `bmad install --commit-views`. Those files then hold no personal value, and can stay in git.',
    },
  ];
}
