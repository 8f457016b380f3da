import type { Question } from '../../../answers/fill-answers.js';
import { isUnanswered } from '../../../answers/fill-answers.js';
import type { Warn } from '../../../files/errors.js';
import { UsageError } from '../../../files/errors.js';
import type { Place } from '../../../project/place.js';
import type { Records } from '../../../project/records.js';

/** A new question must not stop an unattended update, so it is an error only for a module that is new itself. */
export function checkRequiredAnswers(
  { questions, before }: { questions: Question[]; before: Records },
  warn: Warn,
): void {
  for (const { module, variable } of questions.filter(isUnanswered)) {
    const option = `${module}.${variable.key}`;
    const problem = {
      code: 'answer-needed',
      message: `${option} needs an answer${variable.prompt ? `: ${variable.prompt}` : ''}`,
    };
    const isInstalled = before.lock?.modules.some(({ code }) => code === module);
    if (!isInstalled) throw new UsageError({ ...problem, hint: `Add --set ${option}=VALUE.` });
    warn({ ...problem, hint: `Run \`bmad config set ${option}=VALUE\`.` });
  }
}

/** Without core, and in the home folder, there is nowhere to keep an answer. */
export function refuseAnswers({ global }: Place): never {
  throw new UsageError(
    global
      ? {
          code: 'global-answers',
          message: 'answers belong to a project, not to the global install',
          hint: 'Give them to `bmad install --use-global` in each project.',
        }
      : {
          code: 'no-core',
          message: 'skills alone have no questions to answer',
          hint: 'Leave the answers out, or bring core with `bmad add bundled:core`.',
        },
  );
}
