import type { Diagnostic } from '../../files/errors.js';
import type { LockedModule } from '../../project/lock/lock.js';
import type { PlannedInstall } from './planned-install.js';

const wordsOf = ({ code, source, skills, bySkill = {} }: LockedModule) => [
  code,
  source,
  ...skills,
  ...Object.keys(bySkill),
];

/** For a text that the team reads: the diagnostics that name no source, module or skill of the user layer alone. */
export function withoutUserLayer({ lock, before }: PlannedInstall, diagnostics: Diagnostic[]): Diagnostic[] {
  const modules = [...lock.modules, ...(before.lock?.modules ?? [])];
  const shared = new Set(modules.filter(({ user }) => !user).flatMap(wordsOf));
  const own = new Set(modules.flatMap(wordsOf).filter((word) => !shared.has(word)));
  const wordsIn = (text: string) => [...text.split(/[\s"`,]+|:\s/), ...text.split(/[^\p{L}\d_-]+/u)];
  return diagnostics.filter(({ file = '', message }) => !wordsIn(`${file} ${message}`).some((word) => own.has(word)));
}
