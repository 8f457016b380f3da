import { tableAt, type Value } from '../files/values.js';
import type { Definition } from '../modules/module.js';
import { sectionPath } from '../overrides/config/read-config.js';
import type { LockedModule } from '../project/lock/lock.js';
import type { Answer } from './answer.js';
import type { Answers } from './read-answer-files.js';
import type { IsDefault } from './work-out-answers.js';

/**
 * Removes the answers to questions that no longer exist, and returns those of the team's that someone had chosen. A
 * person's own choices stay: git does not keep them, and their module may only be missing on this branch.
 */
export function clearDroppedAnswers(
  answers: Answers,
  definitions: readonly Definition[],
  recorded: readonly LockedModule[],
  isDefault: IsDefault,
): Answer[] {
  const present = new Map(definitions.map(({ code, variables }) => [code, variables.map(({ key }) => key)]));
  const lost: Answer[] = [];
  // Core's turn is last: it stays for as long as a module that registered itself needs it.
  const codes = [...new Set(recorded.map(({ code }) => code))].sort(
    (a, b) => Number(a === 'core') - Number(b === 'core'),
  );
  for (const code of codes) {
    if (code === 'core' && !present.has(code) && answers.codes().length > 1) continue;
    const keys = sectionPath(code);
    const [team, user] = [tableAt(answers.team, keys), tableAt(answers.user, keys)];
    const asked = recorded.flatMap((module) => (module.code === code ? module.variables : []));
    const dropped = asked.filter((key) => !present.get(code)?.includes(key));
    for (const key of dropped) if (user.has(key) && isDefault('user', code, key)) user.delete(key);
    for (const key of present.has(code) ? dropped : [...team.keys()]) {
      if (team.has(key) && !isDefault('team', code, key))
        lost.push({ module: code, key, value: team.get(key) as Value });
      team.delete(key);
    }
    if (!present.has(code)) tableAt(answers.team, keys.slice(0, -1)).delete(keys.at(-1) as string);
  }
  return lost;
}
