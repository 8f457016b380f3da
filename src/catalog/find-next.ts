import type { Evidence } from './find-evidence.js';
import { type HelpRow, META_SKILL } from './help-row.js';
import { findPredecessors, isAnytime, orderPhases, phaseNumber } from './order-rows.js';

/** What is known about a row. A sprint adds the story at hand, and can make a step required for it. */
export interface Progress extends Evidence {
  required?: boolean;
  story?: string;
}

export interface NextStep extends Progress {
  code: string;
  name: string;
  skill: string;
  action?: string;
  args?: string;
  description: string;
  phase: string;
  required: boolean;
  outputs: string;
  /** The skills of the unmet required steps that come first. */
  waiting_for: string[];
}

/** Each of a module's rows is in exactly one of these places. */
export interface ModuleSteps {
  module: string;
  docs?: string;
  phases: string[];
  next: NextStep | null;
  done: NextStep[];
  optional: NextStep[];
  later: NextStep[];
  anytime: NextStep[];
}

function toStep(row: HelpRow, progress: Progress): NextStep {
  return {
    code: row['menu-code'],
    name: row['display-name'] || row.skill,
    skill: row.skill,
    action: row.action || undefined,
    args: row.args || undefined,
    description: row.description,
    phase: isAnytime(row) ? 'anytime' : row.phase,
    required: row.required === 'true',
    outputs: row.outputs,
    ...progress,
    waiting_for: [],
  };
}

const isUnmet = (step: NextStep): boolean => step.required && step.state !== 'done' && step.state !== 'unknown';

/**
 * A catalog that mixes `2-planning` with `plan` has two scales, and one optional row that links them does not put
 * all of one before the other. So only a numbered phase gates a numbered one.
 */
function gates(earlier: string, later: string, phases: string[]): boolean {
  const comparable = Number.isFinite(phaseNumber(earlier)) || !Number.isFinite(phaseNumber(later));
  return comparable && phases.includes(earlier) && phases.indexOf(earlier) < phases.indexOf(later);
}

function pickNext(steps: NextStep[], phases: string[]): NextStep | null {
  const rank = (step: NextStep) => (step.phase === 'anytime' ? phases.length : phases.indexOf(step.phase));
  const inOrder = steps.toSorted((a, b) => rank(a) - rank(b));
  const unmet = steps.filter(isUnmet);
  const ready = unmet.filter((step) => !step.waiting_for.length);
  const lastDone = inOrder.findLastIndex((step) => step.required && step.state === 'done');
  return (
    ready.find((step) => step.phase !== 'anytime') ??
    ready[0] ??
    // Every unmet step waits: for another module, or in a circle.
    inOrder.find(isUnmet) ??
    inOrder.slice(lastDone + 1).find((step) => step.required && step.phase !== 'anytime') ??
    null
  );
}

/** Sorts each module's rows into done, next, optional now, later and anytime. */
export function findNext(catalog: readonly HelpRow[], progressOf: (row: HelpRow) => Progress): ModuleSteps[] {
  const rows = catalog.filter(({ skill }) => skill && skill !== META_SKILL);
  const stepOf = new Map(rows.map((row) => [row, toStep(row, progressOf(row))]));
  const stepsOf = (some: HelpRow[]) => some.flatMap((row) => stepOf.get(row) ?? []);
  const predecessors = findPredecessors(rows);

  return [...new Set(rows.map(({ module }) => module))].map((module) => {
    const own = rows.filter((row) => row.module === module);
    const phases = orderPhases(own, predecessors);
    const steps = stepsOf(own);
    const unmet = steps.filter(isUnmet);
    for (const row of own) {
      const step = stepOf.get(row);
      if (!step || step.state === 'done') continue;
      const gating = unmet.filter(({ phase }) => gates(phase, step.phase, phases));
      const before = [...gating, ...stepsOf(predecessors.get(row) ?? []).filter(isUnmet)];
      step.waiting_for = [...new Set(before.map(({ skill }) => skill))];
    }
    const next = pickNext(steps, phases);
    const rest = steps.filter((step) => step !== next);
    const open = rest.filter((step) => step.phase !== 'anytime' && step.state !== 'done');
    const isOptionalNow = (step: NextStep) => !step.required && !step.waiting_for.length;
    return {
      module,
      docs: catalog.find((row) => row.module === module && row.skill === META_SKILL)?.['output-location'] || undefined,
      phases,
      next,
      done: rest.filter((step) => step.state === 'done'),
      optional: open.filter(isOptionalNow),
      later: open.filter((step) => !isOptionalNow(step)),
      anytime: rest.filter((step) => step.phase === 'anytime' && step.state !== 'done'),
    };
  });
}
