import { BmadError, type Warn } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import { type KeyPath, type Table, tableAt } from '../../files/values.js';
import { installedModuleCodes } from '../../project/installed-skills.js';
import { pickKeys } from '../layers/pick-keys.js';
import { flatConfig, sectionPath } from './read-config.js';

export interface ConfigQuery {
  key?: string[];
  module?: string;
  /** Names in the flat view, each with an optional `:default`. */
  vars?: string[];
}

export interface ConfigSelection {
  values: Table;
  /** Where those values stand in the merged tables. */
  paths: KeyPath[];
}

function requireModule(root: string, values: Table, code: string): void {
  const configured = ['core', ...tableAt(values, ['modules']).keys()];
  if (configured.includes(code)) return;
  // A module that asks no questions has no table.
  const codes = [...configured, ...installedModuleCodes(root)];
  if (codes.includes(code)) return;
  throw new BmadError({
    code: 'no-such-module',
    message: `no module "${code}" is set up here`,
    hint: suggest(code, codes),
  });
}

/** Plain skills have no table in the answers. Programs that read the configuration still find an empty one. */
function withEveryModule(root: string, values: Table): Table {
  const tables = tableAt(values, ['modules']);
  const lacking = values.has('core')
    ? installedModuleCodes(root).filter((code) => code !== 'core' && !tables.has(code))
    : [];
  if (!lacking.length) return values;
  return new Map(values).set(
    'modules',
    new Map([...tables, ...lacking.map((code): [string, Table] => [code, new Map()])]),
  );
}

function pickVars(flat: Table, vars: string[], warn: Warn): Table {
  return new Map(
    vars.flatMap((entry) => {
      const [name = '', ...fallback] = entry.split(':');
      return fallback.length && !flat.has(name) ? [[name, fallback.join(':')]] : [...pickKeys(flat, [name], warn)];
    }),
  );
}

/** The part of the configuration that a query asks for. With `module` or `vars` it is flat, over core's values. */
export function selectConfig(root: string, values: Table, query: ConfigQuery, warn: Warn): ConfigSelection {
  const { key = [], module = 'core', vars = [] } = query;
  if (query.module === undefined && !vars.length) {
    const picked = pickKeys(withEveryModule(root, values), key, warn);
    return { values: picked, paths: key.length ? [...picked.keys()].map((name) => name.split('.')) : [[]] };
  }
  requireModule(root, values, module);
  const flat = flatConfig(values, module);
  const picked = key.length || vars.length ? pickVars(flat, [...key, ...vars], warn) : flat;
  const own = tableAt(values, sectionPath(module));
  const paths = [...picked.keys()].map((name) => {
    const parts = name.split('.');
    return [...sectionPath(own.has(parts[0] ?? '') ? module : 'core'), ...parts];
  });
  return { values: picked, paths };
}
