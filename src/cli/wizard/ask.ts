import { styleText } from 'node:util';
import { confirm, intro, isCancel, log, multiselect, select, text } from '@clack/prompts';
import { BmadError } from '../../files/errors.js';
import { VERSION } from '../../files/package-info.js';
import { type Value, valueText } from '../../files/values.js';
import { checkAnswer } from '../../modules/answer-variable.js';
import type { Variable } from '../../modules/module.js';
import { Cancelled } from '../conversation.js';
import { stripControls } from '../output.js';

// Node 20.12 colours whatever it is asked to.
export const paint = (colour: Parameters<typeof styleText>[0], text: string) =>
  process.env.NO_COLOR ? text : styleText(colour, text);

let hasGreeted = false;

/** Opens the frame that the questions stand in, once. */
export function greet(): void {
  if (!hasGreeted) intro(`bmad ${VERSION}`);
  hasGreeted = true;
}

/** The answer to a prompt. Ctrl-C and Escape end the command. */
export async function answerTo<Answer>(prompt: Promise<Answer>): Promise<Exclude<Answer, symbol>> {
  const answer = await prompt;
  if (isCancel(answer)) throw new Cancelled();
  return answer as Exclude<Answer, symbol>;
}

/** Asks one of a module's questions. Enter gives `offered`. */
export async function askVariable(variable: Variable, offered: Value): Promise<Value> {
  const message = stripControls(variable.prompt ?? variable.key);
  const options = variable.choices.map(({ value, label }) => ({
    value: valueText(value),
    label: stripControls(label),
  }));
  if (variable.kind === 'confirm') return answerTo(confirm({ message, initialValue: offered === true }));
  if (variable.kind === 'single-select')
    return answerTo(select({ message, options, initialValue: valueText(offered) }));
  if (variable.kind === 'multi-select') {
    const initialValues = [offered].flat().map(valueText);
    return answerTo(multiselect({ message, options, initialValues, required: variable.required }));
  }
  const defaultValue = stripControls(valueText(offered));
  const validate = (typed: string | undefined) => {
    const checked = checkAnswer(variable, typed || offered);
    return checked.problem === undefined ? undefined : stripControls(`${checked.problem}. ${checked.hint}`);
  };
  const placeholder = defaultValue || (variable.example && stripControls(`for example: ${variable.example}`));
  const typed = await answerTo(text({ message, defaultValue, placeholder, validate }));
  return typed === defaultValue ? offered : typed;
}

/** Shows a fault that the user can mend by answering again. Any other goes on its way. */
export function showFault(error: unknown): void {
  if (!(error instanceof BmadError) || error instanceof Cancelled) throw error;
  log.error(stripControls([error.message, error.diagnostic.hint].filter(Boolean).join('\n')));
}
