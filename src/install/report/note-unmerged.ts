import type { Plan } from '../../change/make-plan.js';
import type { Diagnostic } from '../../files/errors.js';
import { BACKUPS } from '../../project/layout.js';
import { locate, type Place } from '../../project/place.js';

/** Says why each hand edit that gives way could not be merged. Line numbers are those of the saved version. */
export function noteUnmerged(place: Place, { changes }: Plan): Diagnostic[] {
  return changes.flatMap(({ name, unmerged }) => {
    if (!unmerged) return [];
    const message = `your edit cannot be merged, because ${unmerged.cause}`;
    const hint = `The new version takes its place, and yours is saved under ${BACKUPS}/.`;
    return { code: 'edit-not-merged', file: locate(place, name), line: unmerged.line, message, hint };
  });
}
