import { userInfo } from 'node:os';
import path from 'node:path';
import { isPersonalLayer } from '../config/layers.js';
import { mergeLayers } from '../config/merge.js';
import { sectionPath } from '../config/read-config.js';
import { UsageError } from '../files/errors.js';
import { suggest } from '../files/nearest.js';
import { sameValue, type Table, tableAt, type Value, valueAt, valueText } from '../files/values.js';
import { checkAnswer, defaultAnswer, isEmptyAnswer, type Lookup, renderAnswer } from '../modules/answer-variable.js';
import type { Definition, Variable } from '../modules/module.js';
import type { Answer } from './answer.js';
import type { Answers } from './read-answer-files.js';

type Side = 'team' | 'user';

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

function systemUserName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no entry in /etc/passwd.
    return process.env.USER ?? process.env.USERNAME;
  }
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

/**
 * Gives every variable a value: the answer given, else the one stored, else its default. The team's side is worked out
 * apart from the person's, so that a default such as `{user_name}` cannot carry a name into a committed file.
 */
export function fillAnswers(
  answers: Answers,
  definitions: readonly Definition[],
  given: readonly Answer[],
  root: string,
): Question[] {
  const raw = checkGiven(given, definitions, answers);
  const stored = { team: structuredClone(answers.team), user: structuredClone(answers.user) };
  const pinned = mergeLayers(answers.overrides.filter((layer) => !isPersonalLayer(layer)));
  const at = (table: Table, code: string, key: string) => valueAt(table, [...sectionPath(code), key]);
  const coreKeys = definitions.find(({ code }) => code === 'core')?.variables.map(({ key }) => key) ?? [];
  // A module that declares one of core's keys shares core's answer, unless it has been given its own.
  const sharesCore = (code: string, key: string) =>
    code !== 'core' &&
    coreKeys.includes(key) &&
    [at(stored.team, code, key), at(stored.user, code, key), valueAt(raw, [code, key])].every((v) => v === undefined);
  const variables = new Map(
    definitions.map(({ code, variables: all }) => [code, all.filter(({ key }) => !sharesCore(code, key))]),
  );

  const known = new Map<string, Value | undefined>();
  function find(side: Side, from: string, key: string, except?: Variable): Value | undefined {
    for (const code of [from, ...variables.keys()]) {
      const variable = variables.get(code)?.find((candidate) => candidate.key === key);
      if (variable && variable === except) continue;
      const value = at(pinned, code, key) ?? (variable ? answerOf(side, code, variable) : at(stored.team, code, key));
      if (value !== undefined) return value;
    }
    return undefined;
  }
  const lookupFor =
    (side: Side, code: string): Lookup =>
    (name) => {
      const value = find(side, code, name);
      if (value !== undefined) return valueText(value);
      return name === 'directory_name' ? path.basename(root) : undefined;
    };

  function compute(side: Side, code: string, variable: Variable): Value {
    const { key, personal, inherit } = variable;
    const lookup = lookupFor(side, code);
    const render = (value: Value) => renderAnswer(variable, value, lookup, root);
    const [answer, own, shared] = [valueAt(raw, [code, key]), at(stored.user, code, key), at(stored.team, code, key)];
    if (answer !== undefined && (side === 'user' || !personal)) return render(answer);
    if (side === 'user' && own !== undefined) return own;
    if (side === 'user' && code === 'core' && key === 'user_name')
      return render(systemUserName() ?? defaultAnswer(variable, lookup));
    const inherited = inherit === undefined ? undefined : find(side, code, inherit, variable);
    const fallback = inherited ?? render(defaultAnswer(variable, lookup));
    if (shared === undefined) return fallback;
    const isNeutral = side === 'user' && sameValue(shared, neutralDefault(code, variable));
    return isNeutral ? fallback : shared;
  }
  function neutralDefault(code: string, variable: Variable): Value {
    const lookup = lookupFor('team', code);
    const inherited = variable.inherit === undefined ? undefined : find('team', code, variable.inherit, variable);
    return inherited ?? renderAnswer(variable, defaultAnswer(variable, lookup), lookup, root);
  }
  function answerOf(side: Side, code: string, variable: Variable): Value | undefined {
    const id = `${side} ${code} ${variable.key}`;
    // Undefined while it is being worked out, which ends a circle of references.
    if (!known.has(id)) known.set(id, undefined).set(id, compute(side, code, variable));
    return known.get(id);
  }

  const questions = [...variables].flatMap(([module, list]) => {
    const ordered = { team: new Map() as Table, user: new Map() as Table };
    const asked = list.map((variable): Question => {
      const { key, personal } = variable;
      const [shared, own] = [answerOf('team', module, variable) as Value, answerOf('user', module, variable) as Value];
      ordered.team.set(key, shared);
      if (personal || !sameValue(shared, own) || at(stored.user, module, key) !== undefined) ordered.user.set(key, own);
      const isNew = at(stored[personal ? 'user' : 'team'], module, key) === undefined;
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
