import { HELP_COLUMNS, helpRow, rowCells } from '../../catalog/help-row.js';
import { parseHelpEntries, parseHelpTable } from '../../catalog/read-help-rows.js';
import type { Warn } from '../../files/errors.js';
import { formatCsv } from '../../files/formats/csv.js';
import { oneLine } from '../../modules/older/older-agent.js';
import { titleCase } from '../../modules/write-skill.js';

export interface RowSubject {
  name: string;
  description: string;
  /** An agent's title. */
  title?: string;
  /** A row of the oldest form may name it only by its file. */
  hasRow?: boolean;
}

/** Two letters that recall `title`: its initials if they are free, else its first letter and a later one. */
export function menuCode(title: string, taken: ReadonlySet<string>): string {
  const words = title.toUpperCase().match(/[A-Z]+/g) ?? ['X'];
  const [first, ...rest] = words.join('');
  const seconds = [...words.slice(1).map((word) => word[0]), ...rest];
  for (let n = 0; ; n++) {
    const code = `${first}${seconds[n] ?? n - seconds.length + 1}`;
    if (!taken.has(code)) return code;
  }
}

/** Appends a row for each skill that has none. What the text holds already stays, to the letter. */
export function addHelpRows(
  present: { file: string; text: string },
  module: { code: string; name: string; skills: RowSubject[] },
  warn: Warn,
): { text: string; codes: Map<string, string>; strays: string[] } {
  const text = present.text.trim() ? present.text : formatCsv([HELP_COLUMNS]);
  const rows = parseHelpEntries(text, present.file, warn).map(({ row }) => row);
  const taken = new Set(rows.map((row) => row['menu-code'].toUpperCase()));
  const codes = new Map<string, string>();
  const added = module.skills
    .filter(({ name, hasRow }) => !hasRow && !rows.some(({ skill }) => skill === name))
    .map(({ name, description, title }) => {
      const displayName = title || titleCase(name.replace(new RegExp(`^(bmad-)?(${module.code}-)?`), ''));
      const code = menuCode(displayName, taken);
      taken.add(code);
      codes.set(name, code);
      return helpRow({
        module: rows[0]?.module || module.name,
        skill: name,
        'display-name': displayName,
        'menu-code': code,
        description: oneLine(description).replace(/(?<=\.) Use (when|for)\b.*/, ''),
        phase: 'anytime',
        required: 'false',
      });
    });
  const { columns, delimiter } = parseHelpTable(text, present.file);
  const appended = formatCsv(
    added.map((row) => rowCells(row, columns)),
    delimiter,
  );
  const known = new Set(['', '_meta', ...module.skills.map(({ name }) => name)]);
  return {
    text: added.length ? text.replace(/\n?$/, '\n') + appended : text,
    codes,
    strays: [...new Set(rows.map(({ skill }) => skill))].filter((skill) => !known.has(skill)),
  };
}
