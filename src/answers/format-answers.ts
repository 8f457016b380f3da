import { formatToml, reconcileToml } from '../files/formats/edit-toml.js';
import type { TomlFile } from '../files/formats/read-toml.js';
import { isTable, sameValue, type Table, tableAt } from '../files/values.js';

const HEADERS = {
  team: "# The team's answers. Change them here or with `bmad config set`, then run `bmad update`.\n\n",
  user: '# Your own answers. Git ignores this file.\n\n',
};

/** bmad-method opens these files with a boxed notice that edits will be overwritten, which is no longer true. */
const OLD_NOTICE = /^# \u2500+\n# Installer-managed.*\n(?:#.*\n)*?# \u2500+\n+/;

/** Known tables first and in module order, without those that say nothing. The team's names each module, even so. */
function tidied(table: Table, side: 'team' | 'user', codes: readonly string[]): Table {
  const inOrder = (source: Table, first: readonly string[], keepsEmpty: boolean): Table =>
    new Map(
      [...new Set([...first, ...source.keys()])].flatMap((key) => {
        const value = source.get(key);
        return value === undefined || (!keepsEmpty && isTable(value) && !value.size) ? [] : [[key, value]];
      }),
    );
  const modules = inOrder(tableAt(table, ['modules']), codes, side === 'team');
  return inOrder(new Map([...table, ['modules', modules]]), ['core', 'modules', 'agents'], false);
}

/**
 * A file that looks as we wrote it is written anew, so that equal answers give equal bytes. One with comments or a
 * layout of its own is edited in place, and saved first if it has to go.
 */
export function formatAnswers(
  side: 'team' | 'user',
  present: TomlFile | undefined,
  values: Table,
  codes: readonly string[],
) {
  const format = (table: Table) => HEADERS[side] + formatToml(table);
  const text = present?.text.replace(OLD_NOTICE, HEADERS[side]);
  const isPlain = !present || text === format(present.table);
  const table = tidied(values, side, codes);
  if (!table.size) return { from: present?.text, to: undefined, backup: !isPlain };
  if (isPlain || text === undefined) return { from: present?.text, to: format(table) };
  const same = sameValue(tidied(present.table, side, codes), table);
  return { from: present.text, to: same ? text : reconcileToml(text, present.table, table) };
}
