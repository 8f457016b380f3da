import type { Warn } from '../../../files/errors.js';
import { expandTokens } from '../../../files/text/expand-tokens.js';
import { type Table, valueText } from '../../../files/values.js';
import type { Definition } from '../../../modules/module.js';
import { flatConfig } from '../../../overrides/config/read-config.js';

/** The `directories` of a module with its variables filled in, relative to the project unless they are absolute. */
export function moduleFolders({ code, directories }: Definition, config: Table, warn: Warn): string[] {
  const values = flatConfig(config, code);
  const lookup = (name: string) =>
    name === 'project-root' ? '.' : values.has(name) ? valueText(values.get(name) ?? '') : undefined;
  return directories.flatMap((directory) => {
    const folder = expandTokens(directory, lookup);
    const unknown = /\{[\w.-]+\}/.exec(folder)?.[0];
    if (!unknown) return folder || [];
    const message = `the folder "${directory}" of the module ${code} is not made, because ${unknown} has no value`;
    warn({ code: 'unknown-variable', message, hint: "Declare that variable in the module's module.yaml." });
    return [];
  });
}
