import type { Warn } from '../../files/errors.js';
import type { Changes, Steps } from '../plan/plan-changes.js';
import { noteLeftBehind, noteToolMoves } from './note-moves.js';
import { notePlugins } from './note-plugins.js';
import { noteTools } from './note-tools.js';
import { noteUnmerged } from './note-unmerged.js';
import type { PlannedInstall } from './planned-install.js';
import { warnOfContent } from './warn-of-content.js';

/** Puts the steps' results together, with all that a person should know of them. */
export function reportPlan({ start, gathered, outputs, team }: Steps, changes: Changes, warn: Warn): PlannedInstall {
  const { snapshot, takeover, takenOver } = start;
  const { place } = snapshot;
  const { plan } = changes;
  const planned: PlannedInstall = {
    place,
    plan,
    before: changes.records,
    lock: outputs.lock,
    modules: outputs.bmad.modules,
    sourceModules: gathered.source.modules,
    errors: [...gathered.errors, ...start.errors],
    policy: gathered.policy,
    questions: outputs.bmad.questions,
    config: outputs.bmad.config,
    notes: [
      ...start.notes,
      ...gathered.notes,
      ...outputs.notes,
      ...notePlugins(start.records.receipt ?? start.records.lock, outputs.lock),
      ...noteTools(start.records.receipt ?? start.records.lock, outputs.lock, gathered.intent, place),
      ...(takenOver ? [] : noteUnmerged(place, plan)),
      ...noteToolMoves(place, changes.toolMoves),
      ...noteLeftBehind(snapshot, plan, changes.wanted, changes.skillMoves),
      ...changes.notes,
    ],
    unavailable: changes.unavailable,
    takeover,
    takenOver,
    team: team && { before: team.start.records, lock: team.outputs.lock, modules: team.outputs.bmad.modules },
  };
  warnOfContent(planned, warn);
  return planned;
}
