import { note, select } from '@clack/prompts';
import { isUnanswered, type Question } from '../../answers/fill-answers.js';
import { type Value, valueText } from '../../files/values.js';
import { unrenderAnswer } from '../../modules/answer-variable.js';
import { stripControls } from '../output.js';
import { answerTo } from './ask.js';

/** For fewer questions than this, the offer would save no key. */
const FEWEST_QUESTIONS = 3;

/** The question in its own words, and under it the answer as a list of choices would name it. */
function settingLine({ variable, value, lookup }: Question): string {
  const named = (one: Value) => {
    const choice = variable.choices.find((other) => valueText(other.value) === valueText(one));
    return choice?.label ?? (typeof one === 'boolean' ? (one ? 'Yes' : 'No') : valueText(one));
  };
  const answer = [unrenderAnswer(variable, value, lookup)].flat().map(named).join(', ');
  return `${variable.prompt?.trim().replace(/\s+/g, ' ')}\n  ${answer || '(nothing)'}`;
}

/** Shows the answers that Enter would give, and returns whether the user takes them all. */
export async function acceptsDefaults(questions: readonly Question[]): Promise<boolean> {
  const answered = questions.filter((question) => !isUnanswered(question));
  if (answered.length < FEWEST_QUESTIONS) return false;
  note(stripControls(answered.map(settingLine).join('\n')), 'Settings');
  const options = [
    { value: true, label: 'Yes', hint: '`bmad config set` changes one later' },
    { value: false, label: 'No, ask me each one' },
  ];
  return answerTo(select({ message: 'Use these settings?', options }));
}
