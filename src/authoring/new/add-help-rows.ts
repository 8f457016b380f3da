import { HELP_COLUMNS, type HelpRow, META_SKILL, rowCells } from '../../catalog/help-row.js';
import { parseHelpTable } from '../../catalog/read-help-rows.js';
import { formatCsv } from '../../files/formats/csv.js';
import { type DerivedRows, deriveRows, type RowSubject } from './derive-rows.js';

export interface HelpTable {
  file: string;
  text: string;
  /** As an install reads them: an older row names the skill that is made of its file. */
  rows: HelpRow[];
}

/** Appends rows for each skill that has none. What the text holds already stays, to the letter. */
export function addHelpRows(
  present: HelpTable,
  module: { code: string; name: string; skills: RowSubject[] },
): Omit<DerivedRows, 'rows'> & { text: string } {
  const text = present.text.trim() ? present.text : formatCsv([HELP_COLUMNS]);
  const { rows, invented, warnings } = deriveRows(module, present.rows);
  const { columns, delimiter } = parseHelpTable(text, present.file);
  const appended = formatCsv(
    rows.map((row) => rowCells(row, columns)),
    delimiter,
  );
  const known = new Set(['', META_SKILL, ...module.skills.map(({ name }) => name)]);
  const strays = [...new Set(present.rows.map(({ skill }) => skill))].filter((skill) => !known.has(skill));
  return {
    text: rows.length ? text.replace(/\n?$/, '\n') + appended : text,
    invented,
    warnings: [...warnings, ...strays.map((skill) => `The help row of ${skill} was kept, but that skill is not here.`)],
  };
}
