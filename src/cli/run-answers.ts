import type { Answer } from '../answers/answer.js';
import { isUnanswered } from '../answers/fill-answers.js';
import { carryOut } from '../change/apply/carry-out.js';
import { UsageError } from '../files/errors.js';
import { parseJson } from '../files/formats/read-json.js';
import { readText } from '../files/read-text.js';
import { fromPlain, isRecord } from '../files/values.js';
import { type PlannedAnswers, planAnswers } from '../method/register/plan-answers.js';
import type { DeclaredModule } from '../modules/module.js';
import type { Place } from '../project/place.js';
import { converse } from './conversation.js';

/** JSON from a flag, or from a file named as `@file`, which spares a shell's quoting. */
export function parseAnswerJson(text: string, flag: string): Record<string, unknown> {
  const hint = `Give ${flag} a JSON object in single quotes, or @ and the name of a file that holds one.`;
  const file = text.startsWith('@') ? text.slice(1) : undefined;
  const data = parseJson(file ? readText(file, () => {}) : text, file ?? flag, hint);
  if (isRecord(data)) return data;
  throw new UsageError({ code: 'bad-answers', message: `${flag} is not a JSON object`, hint });
}

export function sectionAnswers(module: string, data: unknown): Answer[] {
  if (isRecord(data)) return Object.entries(data).map(([key, value]) => ({ module, key, value: fromPlain(value) }));
  const hint = 'Write them as {"core": {"key": "value"}, "<module code>": {…}}.';
  throw new UsageError({ code: 'bad-answers', message: `the answers for "${module}" are not an object`, hint });
}

/** Stores answers and registers modules, through the same journal as an install. */
export function runAnswers(command: string, place: Place, given: Answer[], arriving: DeclaredModule[]) {
  const review = ({ questions }: PlannedAnswers) => {
    const open = questions.find(
      (question) => isUnanswered(question) && arriving.some(({ definition }) => definition.code === question.module),
    );
    if (!open) return;
    const message = `${open.module}.${open.variable.key} needs an answer${open.variable.prompt ? `: ${open.variable.prompt}` : ''}`;
    throw new UsageError({ code: 'answer-needed', message, hint: 'Ask for it, and add it to --answers.' });
  };
  return converse(async (conversation) => {
    const planned = await carryOut(place, (snapshot) => planAnswers(snapshot, given, arriving, conversation.warn), {
      ...conversation,
      command,
      review,
    });
    return { ...planned, warnings: conversation.warnings };
  });
}
