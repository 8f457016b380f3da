import type { Diagnostic } from '../../files/errors.js';
import { BmadError } from '../../files/errors.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { Intent } from '../intent/intent.js';
import { hasMoved } from '../start/baselines/baseline.js';
import type { Assembly } from './assemble-modules.js';
import { staysWithAll, strandedByBaselines } from './baselines.js';
import type { SelectedModule } from './selection.js';

/** A module in which a rule of the team's found no place. */
export interface Setback {
  recorded: LockedModule;
  errors: Diagnostic[];
  /** Set once that has happened at its locked revision too, so that it stays as it is installed. */
  held?: Diagnostic;
}

/** One try at meeting an intent, and how far the earlier ones have had to go back. */
export interface Attempt {
  intent: Intent;
  setbacks: ReadonlyMap<string, Setback>;
  /** Why the baselines stay as they are installed. */
  refused: Diagnostic[];
}

/** A team's rule never drops out in silence. Its module goes back to the locked revision, and then to what is installed. */
function stepBack(
  earlier: Setback | undefined,
  errors: Diagnostic[],
  recorded: LockedModule | undefined,
  { options }: Intent,
): Setback {
  const cause = errors[0] as Diagnostic;
  if (!recorded || options.frozen || earlier?.held)
    throw new BmadError({ ...cause, hint: `Nothing was changed. ${cause.hint ?? ''}`.trim() });
  return earlier ? { ...earlier, held: cause } : { recorded, errors };
}

/** A baseline's pins and its overrides go together, so it stays whole unless the module can go back by itself. */
function blamesBaseline(
  code: string,
  { setbacks }: Attempt,
  selected: SelectedModule[],
  lock: Lock | undefined,
): boolean {
  const isLocked = lock?.modules.some((module) => module.code === code);
  return !isLocked || setbacks.has(code) || selected.some((one) => one.code === code && one.base.followsBaseline);
}

/** The attempt that has to follow one in which rules found no place. `failed` has those, by the code of their module. */
export function nextAttempt(
  attempt: Attempt,
  failed: ReadonlyMap<string, Diagnostic[]>,
  { selected, source, snapshot }: { selected: SelectedModule[]; source: Assembly; snapshot: Snapshot },
  lock: Lock | undefined,
): Attempt | undefined {
  const { intent } = attempt;
  const moved = intent.baselines.filter((baseline) => hasMoved(baseline, lock));
  if (intent.fallback && moved.length) {
    const blamed = [...failed].flatMap(([code, errors]) =>
      blamesBaseline(code, attempt, selected, lock) ? errors : [],
    );
    const causes = [...blamed, ...strandedByBaselines(snapshot, lock, source, intent)];
    const refused = causes.map((cause) => staysWithAll(cause, moved));
    if (refused.length) return { intent: intent.fallback, setbacks: new Map(), refused };
  }
  const setbacks = new Map(attempt.setbacks);
  for (const [code, errors] of failed) {
    const recorded = lock?.modules.find((module) => module.code === code);
    setbacks.set(code, stepBack(setbacks.get(code), errors, recorded, intent));
  }
  return failed.size ? { ...attempt, setbacks } : undefined;
}
