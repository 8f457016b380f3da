// BMAD-METHOD 7 reads answers with scripts of its own. They take a dotted key as nested tables, and they find personal
// answers only in `_bmad/custom/config.user.toml`. The rest of this folder knows neither: answers are brought into our
// form after reading, and back into theirs before writing.

import { formatToml, reconcileToml } from '../files/formats/edit-toml.js';
import type { TomlFile } from '../files/formats/read-toml.js';
import { isTable, sameValue, type Table, tableAt, type Value, valueAt } from '../files/values.js';
import { CORE_TOOLS } from '../modules/bmod/bmod-file.js';
import type { Definition } from '../modules/module.js';
import { sectionPath } from '../overrides/config/read-config.js';
import type { Answers } from './read-answer-files.js';

interface Key {
  code: string;
  key: string;
  isBmod?: boolean;
}

const flatPath = ({ code, key }: Key): string[] => [...sectionPath(code), key];
const nestedPath = ({ code, key }: Key): string[] => [...sectionPath(code), ...key.split('.')];

function put(table: Table, [first, ...rest]: string[], value: Value): void {
  const inner = tableAt(table, [first as string]);
  table.set(first as string, rest.length ? inner : value);
  if (rest.length) put(inner, rest, value);
}

/** Removes a value, and each table that this leaves empty. */
function take(table: Table, [first, ...rest]: string[]): Value | undefined {
  const value = table.get(first as string);
  const taken = rest.length ? (isTable(value) ? take(value, rest) : undefined) : value;
  if (taken !== undefined && (!rest.length || !(value as Table).size)) table.delete(first as string);
  return taken;
}

function move(from: Table, fromPath: string[], to: Table, toPath: string[]): void {
  const value = valueAt(from, fromPath);
  if (value === undefined) return;
  put(to, toPath, value);
  take(from, fromPath);
}

export interface BmodAnswers {
  /** The tables to store, and the text of `_bmad/custom/config.user.toml` before and after. */
  stored(isDefault: (code: string, key: string) => boolean): {
    team: Table;
    user: Table;
    custom: { from: string | undefined; to: string | undefined };
  };
}

function customText(present: TomlFile | undefined, table: Table): string | undefined {
  if (!present) return table.size ? formatToml(table) : undefined;
  if (sameValue(present.table, table)) return present.text;
  if (present.text === formatToml(present.table)) return table.size ? formatToml(table) : undefined;
  return reconcileToml(present.text, present.table, table);
}

/** Changes `answers` into our form. `former` are the installed definitions of modules that go or lose a question. */
export function openBmodAnswers(
  answers: Answers,
  definitions: readonly Definition[],
  former: readonly Definition[] = [],
): BmodAnswers {
  const variablesOf = (list: readonly Definition[]) =>
    list.flatMap(({ code, variables: all }) => all.map((variable) => ({ ...variable, code })));
  const asked = variablesOf(definitions);
  const variables = [...asked, ...variablesOf(former)];
  const dotted = variables.filter(({ key, isBmod }) => isBmod && key.includes('.'));
  const customFile = answers.overrides.find(({ layer }) => layer === 'user');
  for (const [index, layer] of answers.overrides.entries())
    answers.overrides[index] = { ...layer, table: structuredClone(layer.table) };
  for (const table of [answers.team, answers.user, ...answers.overrides.map((layer) => layer.table)])
    for (const key of dotted) move(table, nestedPath(key), table, flatPath(key));

  const custom: Table = answers.overrides.find(({ layer }) => layer === 'user')?.table ?? new Map();
  // An answer ranks below every override. In their file it would rank above them, and hide what the team has set.
  const isOverridden = (key: Key) =>
    answers.overrides.some(({ table }) => table !== custom && valueAt(table, flatPath(key)) !== undefined);
  const hasCoreTools = definitions.some(({ code }) => code === CORE_TOOLS);
  const personal = variables.filter((key) => key.personal && (key.isBmod || hasCoreTools) && !isOverridden(key));
  const wasThere = personal.filter((key) => valueAt(custom, flatPath(key)) !== undefined);
  for (const key of personal) move(custom, flatPath(key), answers.user, flatPath(key));

  return {
    stored(isDefault) {
      const [team, user, own] = structuredClone([answers.team, answers.user, custom]) as [Table, Table, Table];
      // The answer to a question that is gone waits in our own file, where it is no stray override.
      const belongsThere = (key: (typeof personal)[number]) =>
        asked.includes(key) && (key.isBmod || wasThere.includes(key) || !isDefault(key.code, key.key));
      for (const key of personal.filter(belongsThere)) move(user, flatPath(key), own, flatPath(key));
      for (const table of [team, user, own])
        for (const key of dotted) move(table, flatPath(key), table, nestedPath(key));
      return { team, user, custom: { from: customFile?.text, to: customText(customFile, own) } };
    },
  };
}
