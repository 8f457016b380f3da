import { note, select } from '@clack/prompts';
import { isUnanswered, type Question } from '../../answers/fill-answers.js';
import { valueText } from '../../files/values.js';
import { unrenderAnswer } from '../../modules/answer-variable.js';
import { stripControls } from '../output.js';
import { answerTo } from './ask.js';

/** For fewer questions than this, the offer would save no key. */
const FEWEST_QUESTIONS = 3;

/** Shows the answers that Enter would give, and returns whether the user takes them all. */
export async function acceptsDefaults(questions: readonly Question[]): Promise<boolean> {
  const answered = questions.filter((question) => !isUnanswered(question));
  if (answered.length < FEWEST_QUESTIONS) return false;
  const width = Math.max(...answered.map(({ variable }) => variable.key.length));
  const lines = answered.map(
    ({ variable, value, lookup }) =>
      `${variable.key.padEnd(width)}  ${valueText(unrenderAnswer(variable, value, lookup))}`,
  );
  note(stripControls(lines.join('\n')), 'Settings');
  const options = [
    { value: true, label: 'Yes', hint: '`bmad config set` changes one later' },
    { value: false, label: 'No, ask me each one' },
  ];
  return answerTo(select({ message: 'Use these settings?', options }));
}
