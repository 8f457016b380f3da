import path from 'node:path';
import { exactText } from '../../files/content.js';
import { BmadError, ignoreWarnings, type Warn } from '../../files/errors.js';
import { startedByPage } from '../../modules/plugins/page-hooks.js';
import type { Lock } from '../../project/lock/lock.js';
import type { PlannedInstall } from '../report/planned-install.js';
import { comingPolicy } from './coming-policy.js';

const starters = (lock: Lock | undefined): string[] =>
  (lock?.modules ?? []).flatMap(({ plugin }) =>
    Object.entries(plugin?.parts ?? {}).flatMap(([name, { starts }]) => (starts ? name : [])),
  );

/** A plain skill is installed as it is, with the hooks of its front matter. */
function arrivingWithHooks({ modules, plan }: PlannedInstall): string[] {
  const written = new Set(plan.changes.map(({ content }) => content));
  return modules
    .flatMap(({ origin, skills }) => (origin.whole ? [] : skills))
    .flatMap(({ name, files }) => {
      const page = files.get('SKILL.md');
      return page && written.has(page) && startedByPage(exactText(page)).length ? name : [];
    });
}

/** Enforces `[policy] run = "refuse"`. A run that only takes such parts away may go on, so that they can go one by one. */
export function checkStarts(planned: PlannedInstall, warn: Warn): void {
  const rule = comingPolicy(planned, ignoreWarnings).refuseRun;
  if (!rule) return;
  const [had, has] = [starters(planned.before.lock), [...starters(planned.lock), ...arrivingWithHooks(planned)]];
  if (!has.length) return;
  const where = `${path.relative(planned.place.root, rule.file)}${rule.line ? `:${rule.line}` : ''}`;
  const problem = {
    code: 'run-refused',
    message: `${where} has run = "refuse", and these would start by themselves: ${has.join(', ')}`,
  };
  const next = 'Add their source with --no-allow-run, or leave them out with --exclude.';
  if (has.length < had.length && has.every((name) => had.includes(name))) warn({ ...problem, hint: next });
  else throw new BmadError({ ...problem, hint: `Nothing was changed. ${next}` });
}
