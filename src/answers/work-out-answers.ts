import { userInfo } from 'node:os';
import path from 'node:path';
import { sameValue, type Table, type Value, valueAt, valueText } from '../files/values.js';
import { defaultAnswer, type Lookup, renderAnswer } from '../modules/answer-variable.js';
import type { Definition, Variable } from '../modules/module.js';
import { sectionPath } from '../overrides/config/read-config.js';
import { isPersonalLayer } from '../overrides/layers/layers.js';
import { mergeLayers } from '../overrides/layers/merge.js';
import type { Answers, Side } from './read-answer-files.js';

/** Says whether a stored answer is just what its default gives, so that nobody chose it. */
export type IsDefault = (side: Side, code: string, key: string) => boolean;

export interface WorkedOut {
  /** The variables of each module, apart from those that share core's answer. */
  variables: Map<string, Variable[]>;
  storedAt(side: Side, code: string, key: string): Value | undefined;
  answerOf(side: Side, code: string, variable: Variable): Value | undefined;
  lookupFor(side: Side, code: string): Lookup;
  isDefault: IsDefault;
}

interface AnswerChanges {
  /** Checked answers, by module and key. */
  given?: Table;
  /** The stored answers that are worked out again. */
  follows?: IsDefault;
}

function systemUserName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no entry in /etc/passwd.
    return process.env.USER ?? process.env.USERNAME;
  }
}

/**
 * Gives every variable a value: the answer given, else the one stored, else its default. The team's side is worked out
 * apart from the person's, so that a default such as `{user_name}` cannot carry a name into a committed file.
 */
export function workOutAnswers(
  answers: Answers,
  definitions: readonly Definition[],
  root: string,
  { given = new Map(), follows }: AnswerChanges = {},
): WorkedOut {
  const stored = { team: structuredClone(answers.team), user: structuredClone(answers.user) };
  const pinned = mergeLayers(answers.overrides.filter((layer) => !isPersonalLayer(layer)));
  const at = (table: Table, code: string, key: string) => valueAt(table, [...sectionPath(code), key]);
  const storedAt = (side: Side, code: string, key: string) => at(stored[side], code, key);
  const keptAt = (side: Side, code: string, key: string) =>
    follows?.(side, code, key) ? undefined : storedAt(side, code, key);
  const coreKeys = definitions.find(({ code }) => code === 'core')?.variables.map(({ key }) => key) ?? [];
  // A module that declares one of core's keys shares core's answer, unless it has been given its own.
  const sharesCore = (code: string, key: string) =>
    code !== 'core' &&
    coreKeys.includes(key) &&
    [at(stored.team, code, key), at(stored.user, code, key), valueAt(given, [code, key])].every((v) => v === undefined);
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

  function defaultOf(side: Side, code: string, variable: Variable): Value {
    const lookup = lookupFor(side, code);
    const render = (value: Value) => renderAnswer(variable, value, lookup, root);
    if (side === 'user' && code === 'core' && variable.key === 'user_name')
      return render(systemUserName() ?? defaultAnswer(variable, lookup));
    const inherited = variable.inherit === undefined ? undefined : find(side, code, variable.inherit, variable);
    const fallback = inherited ?? render(defaultAnswer(variable, lookup));
    const shared = side === 'user' ? keptAt('team', code, variable.key) : undefined;
    // A person starts from the team's answer, unless the team has only left the default.
    return shared === undefined || sameValue(shared, defaultOf('team', code, variable)) ? fallback : shared;
  }
  function compute(side: Side, code: string, variable: Variable): Value {
    const answer = side === 'user' || !variable.personal ? valueAt(given, [code, variable.key]) : undefined;
    if (answer !== undefined) return renderAnswer(variable, answer, lookupFor(side, code), root);
    return keptAt(side, code, variable.key) ?? defaultOf(side, code, variable);
  }
  function answerOf(side: Side, code: string, variable: Variable): Value | undefined {
    const id = `${side} ${code} ${variable.key}`;
    // Undefined while it is being worked out, which ends a circle of references.
    if (!known.has(id)) known.set(id, undefined).set(id, compute(side, code, variable));
    return known.get(id);
  }

  function isDefault(side: Side, code: string, key: string): boolean {
    const variable = variables.get(code)?.find((candidate) => candidate.key === key);
    return variable !== undefined && sameValue(storedAt(side, code, key), defaultOf(side, code, variable));
  }
  return { variables, storedAt, answerOf, lookupFor, isDefault };
}
