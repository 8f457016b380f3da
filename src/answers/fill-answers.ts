import { UsageError } from '../files/errors.js';
import { suggest } from '../files/text/nearest.js';
import { sameValue, type Table, tableAt, type Value, valueAt } from '../files/values.js';
import { checkAnswer, isEmptyAnswer, type Lookup, renderAnswer } from '../modules/answer-variable.js';
import type { Definition, Variable } from '../modules/module.js';
import { sectionPath } from '../overrides/config/read-config.js';
import type { Answer } from './answer.js';
import type { Answers } from './read-answer-files.js';
import { workOutAnswers } from './work-out-answers.js';

export interface Question {
  module: string;
  variable: Variable;
  /** The answer as it is stored. */
  value: Value;
  /** Whether it had no answer before this run. */
  isNew: boolean;
  /** The other variables, as this one's templates see them. */
  lookup: Lookup;
}

/** Checks the answers given against the questions, and returns them by module and key. */
function checkGiven(given: readonly Answer[], definitions: readonly Definition[], answers: Answers): Table {
  const checked: Table = new Map();
  const values = answers.values();
  const keysOf = (code: string) => [
    ...(definitions.find((definition) => definition.code === code)?.variables.map(({ key }) => key) ?? []),
    ...tableAt(values, sectionPath(code)).keys(),
  ];
  for (const { module, key, value } of given) {
    if (!keysOf(module).includes(key)) {
      const codes = [...definitions.map(({ code }) => code), ...answers.codes()];
      const all = codes.flatMap((code) => keysOf(code).map((name) => `${code}.${name}`));
      const elsewhere = all.filter((option) => option.endsWith(`.${key}`));
      const hint = elsewhere.length ? `Did you mean ${elsewhere[0]}?` : suggest(`${module}.${key}`, all);
      throw new UsageError({
        code: 'unknown-option',
        message: `there is no option ${module}.${key} in this install`,
        hint,
      });
    }
    const variable = definitions
      .find(({ code }) => code === module)
      ?.variables.find((candidate) => candidate.key === key);
    const result = variable ? checkAnswer(variable, value) : { value };
    if (result.problem !== undefined) {
      throw new UsageError({ code: 'bad-answer', message: `${module}.${key}: ${result.problem}`, hint: result.hint });
    }
    checked.set(module, tableAt(checked, [module]).set(key, result.value));
  }
  return checked;
}

/** Writes an answer to each question into `answers`. Those that nobody chose follow the ones that are given. */
export function fillAnswers(
  answers: Answers,
  definitions: readonly Definition[],
  given: readonly Answer[],
  root: string,
): Question[] {
  const raw = checkGiven(given, definitions, answers);
  const follows = given.length ? workOutAnswers(answers, definitions, root).isDefault : undefined;
  const { variables, storedAt, answerOf, lookupFor } = workOutAnswers(answers, definitions, root, {
    given: raw,
    follows,
  });

  const questions = [...variables].flatMap(([module, list]) => {
    const ordered = { team: new Map() as Table, user: new Map() as Table };
    const asked = list.map((variable): Question => {
      const { key, personal } = variable;
      const [shared, own] = [answerOf('team', module, variable) as Value, answerOf('user', module, variable) as Value];
      ordered.team.set(key, shared);
      if (personal || !sameValue(shared, own) || storedAt('user', module, key) !== undefined)
        ordered.user.set(key, own);
      const isNew = storedAt(personal ? 'user' : 'team', module, key) === undefined;
      return { module, variable, value: own, isNew, lookup: lookupFor('user', module) };
    });
    for (const side of ['team', 'user'] as const) {
      const section = answers.section(side, module);
      const extras = [...section].filter(([key]) => !ordered[side].has(key));
      section.clear();
      for (const [key, value] of [...ordered[side], ...extras]) section.set(key, value);
    }
    return asked;
  });

  for (const { module, key } of given) {
    if (variables.get(module)?.some((variable) => variable.key === key)) continue;
    const side = answers.personalKeys(module).includes(key) ? 'user' : 'team';
    answers.section(side, module).set(key, valueAt(raw, [module, key]) as Value);
  }
  return questions;
}

export function isUnanswered({ variable, value, lookup }: Question): boolean {
  return (
    variable.required &&
    (isEmptyAnswer(value) ||
      (variable.result.includes('{value}') && sameValue(value, renderAnswer(variable, '', lookup, ''))))
  );
}
