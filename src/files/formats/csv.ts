import type { Info } from 'csv-parse/sync';
import { BmadError } from '../errors.js';
import { refuseConflictMarkers } from '../read-text.js';

export interface CsvRow {
  cells: string[];
  line: number;
}

export interface CsvTable {
  delimiter: string;
  /** The text above the header: a title, comments or a `sep=` line. */
  preamble: string;
  header: string[];
  /** The header in lower case, with hyphens for spaces and underscores. */
  columns: string[];
  rows: CsvRow[];
}

// Leading apostrophes are part of the pattern so that escaping can always be undone.
const FORMULA = /^'*[=+\-@\t\r]/;
const escapeCell = (cell: string): string => (FORMULA.test(cell) ? `'${cell}` : cell);
const restoreCell = (cell: string): string => (cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell);

export const columnName = (cell: string): string =>
  cell
    .replaceAll('"', '')
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, '-');

const parser = () => require('csv-parse/sync') as typeof import('csv-parse/sync');

/** Forgives what people and spreadsheets do to a table. */
function parseRows(text: string, delimiter: string, file: string, linesAbove: number): CsvRow[] {
  let lastLine = 0;
  const rows: CsvRow[] = [];
  const take = ({ record, info }: { record: string[]; info: Info }) => {
    const cells = record.map((cell) => restoreCell(cell.trim()));
    if (cells.some(Boolean)) rows.push({ cells, line: linesAbove + lastLine + 1 });
    lastLine = info.lines;
    return null;
  };
  try {
    const options = { delimiter, info: true, relax_column_count: true, relax_quotes: true, ltrim: true };
    parser().parse(text, { ...options, on_record: take as () => null });
    return rows;
  } catch (cause) {
    if (!(cause instanceof parser().CsvError)) throw cause;
    const message =
      cause.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote opened in this row is never closed' : cause.message;
    const hint = 'Put a cell that holds commas in double quotes, and double any quote inside it.';
    throw new BmadError({ code: 'bad-csv', file, line: linesAbove + lastLine + 1, message, hint }, { cause });
  }
}

/** Reads a table whose header is the first line that names at least two of `knownColumns`. */
export function parseCsv(text: string, file: string, knownColumns: readonly string[]): CsvTable {
  refuseConflictMarkers(text, file);
  const lines = text.split('\n');
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  for (const [index, line] of lines.entries()) {
    const delimiter = (declared ? [declared] : [',', ';', '\t', '|']).find(
      (candidate) => line.split(candidate).filter((cell) => knownColumns.includes(columnName(cell))).length >= 2,
    );
    if (!delimiter) continue;
    const [first, ...rows] = parseRows(lines.slice(index).join('\n'), delimiter, file, index);
    const header = first?.cells ?? [];
    const preamble = index ? `${lines.slice(0, index).join('\n')}\n` : '';
    return { delimiter, preamble, header, columns: header.map(columnName), rows };
  }
  throw new BmadError({
    code: 'bad-csv',
    file,
    line: 1,
    message: 'no header row was found',
    hint: `Start the file with its column names, such as: ${knownColumns.slice(0, 13).join(',')}`,
  });
}

/** Each row as a map from column name to cell. */
export function csvRecords({ columns, rows }: CsvTable): Record<string, string>[] {
  return rows.map(({ cells }) => Object.fromEntries(columns.map((column, i) => [column, cells[i] ?? ''])));
}

export function formatCsv(rows: readonly (readonly string[])[], delimiter = ','): string {
  const { stringify } = require('csv-stringify/sync') as typeof import('csv-stringify/sync');
  const cells = rows.map((row) => row.map(escapeCell));
  return stringify(cells, { delimiter });
}
