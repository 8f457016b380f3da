import path from 'node:path';
import { expandTokens } from '../../files/text/expand-tokens.js';
import { isTable, type Table, tableAt, valueText } from '../../files/values.js';
import { flatConfig } from './read-config.js';

export type Lookup = (name: string) => string | undefined;

/** Forward slashes work in every shell that an agent may paste a path into. */
export const withSlashes = (file: string): string => file.replaceAll(path.sep, '/');

/** Core's values and every module's. Where two have one key, `code` wins, then core, then the earlier module. */
export function allConfig(values: Table, code?: string): Table {
  const all = flatConfig(values, code);
  for (const section of tableAt(values, ['modules']).values()) {
    for (const [key, value] of isTable(section) ? section : []) if (!all.has(key)) all.set(key, value);
  }
  return all;
}

/** The values of `{project-root}` and of the keys of a flat configuration. */
export function configLookup(root: string, config: Table): Lookup {
  return (name) => {
    const value = name === 'project-root' ? withSlashes(root) : config.get(name);
    return value === undefined ? undefined : valueText(value);
  };
}

/** The absolute path that a configuration key holds, if it is set. */
export function configuredPath(root: string, config: Table, key: string): string | undefined {
  return config.has(key) ? path.resolve(root, expandTokens(`{${key}}`, configLookup(root, config))) : undefined;
}
