import { sha256 } from '../files/content.js';
import type { Warn } from '../files/errors.js';
import { type CsvTable, formatCsv } from '../files/formats/csv.js';
import { HELP_COLUMNS, type HelpRow, rowCells } from './help-row.js';
import { parseHelpTable, readHelpEntries } from './read-help-rows.js';

/** The rows that one module wrote: each row's identity, with a short hash of its cells. */
export type RowRecord = Record<string, string>;

export interface MergedHelp {
  /** Nothing when the file would hold no row and no comment. */
  text?: string;
  /** The rows that belong to someone else. */
  foreign: HelpRow[];
  /** Whether someone had changed a row that is now replaced. */
  replacedEdit: boolean;
}

const NEW_HEADER = HELP_COLUMNS.map((name) => name.replace('preceded-by', 'after').replace('followed-by', 'before'));

/** Made only of cells that all three headers have. */
export function rowIdentity(row: HelpRow): string {
  return [row.module, row.skill, row['menu-code']].join('|');
}

const rowHash = (row: HelpRow): string => sha256(rowCells(row, HELP_COLUMNS).join('\n')).slice(0, 8);

export function recordRows(rows: readonly HelpRow[]): RowRecord {
  const record: RowRecord = {};
  for (const row of rows) record[rowIdentity(row)] = `${record[rowIdentity(row)] ?? ''} ${rowHash(row)}`.trim();
  return record;
}

/**
 * Writes `rows` into the shared help table, in place of every row that `recorded` names or that is for one of the
 * same skills. All other rows, the comments and the header stay. `ownLabels` claims rows by their module cell too.
 */
export function mergeHelpRows(
  present: { file: string; text: string | undefined },
  rows: readonly HelpRow[],
  { recorded, ownLabels = [] }: { recorded: readonly RowRecord[]; ownLabels?: readonly string[] },
  warn: Warn,
): MergedHelp {
  const table: CsvTable = present.text?.trim()
    ? parseHelpTable(present.text, present.file)
    : { delimiter: ',', preamble: '', header: NEW_HEADER, columns: NEW_HEADER, rows: [] };
  const hashes = new Map<string, string>();
  for (const [identity, hash] of [...recorded, recordRows(rows)].flatMap(Object.entries)) {
    hashes.set(identity, `${hashes.get(identity)} ${hash}`);
  }
  const skillOf = (identity: string) => identity.split('|', 2).join('|');
  const claimed = new Set([...hashes.keys()].map(skillOf));
  const isOurs = (row: HelpRow) => claimed.has(skillOf(rowIdentity(row))) || ownLabels.includes(row.module);

  const entries = readHelpEntries(table, present.file, warn);
  const dropped = entries.filter(({ row }) => isOurs(row));
  const droppedLines = new Set(dropped.map(({ line }) => line));
  const kept = table.rows.filter(({ line }) => !droppedLines.has(line));
  const firstLine = dropped.reduce((first, { line }) => Math.min(first, line), Infinity);
  const cells = [
    ...kept.filter(({ line }) => line < firstLine).map((row) => row.cells),
    ...rows.map((row) => rowCells(row, table.columns)),
    ...kept.filter(({ line }) => line > firstLine).map((row) => row.cells),
  ];

  const unchanged = JSON.stringify(cells) === JSON.stringify(table.rows.map((row) => row.cells));
  const text = unchanged ? present.text : table.preamble + formatCsv([table.header, ...cells], table.delimiter);
  return {
    text: cells.length || table.preamble ? text : undefined,
    foreign: entries.flatMap(({ row }) => (isOurs(row) || !row.skill ? [] : row)),
    replacedEdit: !unchanged && dropped.some(({ row }) => !hashes.get(rowIdentity(row))?.includes(rowHash(row))),
  };
}

/** `_config/bmad-help.csv`. */
export function formatCatalog(rows: readonly HelpRow[]): string {
  return formatCsv([HELP_COLUMNS, ...rows.map((row) => rowCells(row, HELP_COLUMNS))]);
}
