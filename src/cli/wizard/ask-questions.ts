import { log } from '@clack/prompts';
import { isUnanswered, type Question } from '../../answers/fill-answers.js';
import { valueText } from '../../files/values.js';
import { planInstall } from '../../install/plan-install.js';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import type { Request } from '../../install/start/request.js';
import { unrenderAnswer } from '../../modules/answer-variable.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Conversation } from '../conversation.js';
import { stripControls } from '../output.js';
import { askVariable } from './ask.js';
import { acceptsDefaults } from './offer-defaults.js';

type Preview = (request: Request) => Promise<PlannedInstall>;

export function previewWith(pool: SourcePool, conversation: Conversation): Preview {
  return async (request) => {
    const planned = await planInstall(request, pool);
    conversation.flush();
    // The wizard's choices are the team's.
    return { ...planned, ...planned.team };
  };
}

/** Plans again after each answer, because a later default may be built on it. */
export async function askQuestions(
  start: Request,
  isDue: (question: Question) => boolean,
  preview: Preview,
): Promise<Request> {
  const request = { ...start, answers: [...(start.answers ?? [])] };
  const settled = new Set(request.answers.map(({ module, key }) => `${module}.${key}`));
  let planned = await preview(request);
  const isOpen = (q: Question) => q.variable.prompt && isDue(q) && !settled.has(`${q.module}.${q.variable.key}`);
  const takesDefaults = await acceptsDefaults(planned.questions.filter(isOpen));
  for (let section: string | undefined; ; ) {
    const question = planned.questions.find((q) => isOpen(q) && (!takesDefaults || isUnanswered(q)));
    if (!question) return request;
    const { module, variable, value, lookup } = question;
    const { name, header, subheader } =
      planned.modules.find(({ definition }) => definition.code === module)?.definition ?? {};
    if (section !== module) log.step(stripControls([header ?? name, subheader].filter(Boolean).join('\n')));
    section = module;
    settled.add(`${module}.${variable.key}`);
    const offered = unrenderAnswer(variable, value, lookup);
    const answer = await askVariable(variable, offered);
    if (valueText(answer) === valueText(offered)) continue;
    request.answers.push({ module, key: variable.key, value: answer });
    planned = await preview(request);
  }
}
