import isOlder from 'semver/functions/lt.js';
import { LOCK } from '../../project/layout.js';
import type { PlannedInstall } from './planned-install.js';

/** What a run raises that teammates have to follow, as in "bmad 0.2.0 → 0.3.0, lock format 2 → 3". */
export function upgradeOf({ before, lock, plan, takeover }: PlannedInstall): string | undefined {
  const old = before.lock;
  const isRewritten = plan.changes.some(({ name, action }) => name === LOCK && action === 'replace');
  if (!old || takeover || !isRewritten) return undefined;
  const steps = [
    isOlder(old.bmad, lock.bmad, true) && `bmad ${old.bmad} → ${lock.bmad}`,
    old.format < lock.format && `lock format ${old.format} → ${lock.format}`,
  ];
  return steps.filter(Boolean).join(', ') || undefined;
}
