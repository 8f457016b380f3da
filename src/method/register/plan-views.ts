import { findViewEdits } from '../../answers/adopt-view-edits.js';
import { openBmodAnswers } from '../../answers/bmod-answers.js';
import { readAnswers } from '../../answers/read-answer-files.js';
import { formatView, viewReader } from '../../answers/view-files.js';
import { viewsOf } from '../../answers/views.js';
import { hashesOfViews, wantViewRecord } from '../../answers/want-views.js';
import type { Plan } from '../../change/make-plan.js';
import { planFiles } from '../../change/plan-files.js';
import { type Wanted, wantText } from '../../change/wanted.js';
import type { Warn } from '../../files/errors.js';
import { overrideFiles } from '../../overrides/layers/layers.js';
import { TEAM_VIEW } from '../../project/layout.js';
import { readViewRecord, recordsIn } from '../../project/records.js';
import { readRegistrations } from '../../project/registrations.js';
import type { Snapshot } from '../../project/snapshot.js';
import { knownDefinitions } from './plan-answers.js';

/** Plans the git-ignored views that are missing or stale. One that holds an edit waits for `bmad update` to take it over. */
export function planViews(snapshot: Snapshot, warn: Warn): { plan: Plan } {
  const { place } = snapshot;
  const definitions = [
    ...knownDefinitions(place, recordsIn(snapshot, warn).lock, readRegistrations(snapshot)).values(),
  ];
  const answers = readAnswers(snapshot, overrideFiles(place.root, 'config'), warn);
  openBmodAnswers(answers, definitions);
  const context = { definitions, viewHashes: readViewRecord(snapshot, warn), readView: viewReader(snapshot, warn) };
  const ignored = answers.teamFile ? viewsOf(answers, definitions).filter(({ file }) => file !== TEAM_VIEW) : [];
  const edited = new Set(findViewEdits(answers, context, ignored).map(({ file }) => file));
  const views = ignored.filter(({ file }) => !edited.has(file));
  const wanted: Wanted = new Map();
  for (const { file, values } of views) wantText(wanted, file, formatView(context.readView(file), values));
  if (wanted.size) wantViewRecord(wanted, { ...context.viewHashes, ...hashesOfViews(views) });
  return { plan: planFiles(snapshot, wanted, {}, {}, warn) };
}
