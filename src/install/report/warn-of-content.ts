import type { Warn } from '../../files/errors.js';
import { LOCK, USER_LOCK } from '../../project/layout.js';
import type { PlannedInstall } from './planned-install.js';
import { summarizeRun } from './summarize-run.js';

/** What is odd in a source is said when it arrives or changes, and not again at each update or in each clone. */
export function warnOfContent(planned: PlannedInstall, warn: Warn): void {
  const hasRemarks = planned.modules.some(({ remarks }) => remarks.length);
  if (!hasRemarks || !planned.plan.changes.some(({ name }) => name === LOCK || name === USER_LOCK)) return;
  const { modules, skills } = summarizeRun(planned);
  const touched = new Set([...skills.added, ...skills.changed]);
  for (const { definition, remarks } of planned.modules) {
    const isChanged = modules.find(({ code }) => code === definition.code)?.change !== 'unchanged';
    for (const { skill, diagnostic } of remarks) if (skill ? touched.has(skill) : isChanged) warn(diagnostic);
  }
}
