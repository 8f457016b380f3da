import type { Plan } from '../../change/make-plan.js';
import type { Diagnostic } from '../../files/errors.js';
import type { Table } from '../../files/values.js';
import type { Policy } from '../../overrides/config/policy.js';
import type { Lock } from '../../project/lock/lock.js';
import type { Place } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import type { PlannedModule } from '../gather/assemble-modules.js';
import type { BmadOutput } from '../outputs/bmad/bmad-output.js';
import type { Takeover } from '../start/takeover/take-over.js';

/** What the planner hands to apply and to the report. */
export interface PlannedInstall {
  place: Place;
  plan: Plan;
  /** What was on record before. In a takeover, what bmad-method installed, in the form of a lock. */
  before: Records;
  /** The lock as it will be. */
  lock: Lock;
  modules: PlannedModule[];
  /** The same modules before any override. */
  sourceModules: PlannedModule[];
  /** What keeps modules at their revision, beyond the reason that each gives. */
  errors: Diagnostic[];
  /** The rules of every layer, as they will be. */
  policy: Policy;
  questions: BmadOutput['questions'];
  /** The configuration as it will be. */
  config: Table;
  notes: Diagnostic[];
  /** Files that are missing or behind, and cannot be had because their source cannot. */
  unavailable: string[];
  takeover?: Takeover;
  /** Whose install this run takes over: a version of bmad-method, or the name of another installer. */
  takenOver?: string;
  /** Where there is a user layer, which all of the above includes: the same without it. */
  team?: Pick<PlannedInstall, 'before' | 'lock' | 'modules'>;
}
