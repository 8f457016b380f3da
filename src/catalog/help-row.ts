export const HELP_COLUMNS = [
  'module',
  'skill',
  'display-name',
  'menu-code',
  'description',
  'action',
  'args',
  'phase',
  'preceded-by',
  'followed-by',
  'required',
  'output-location',
  'outputs',
] as const;

export type HelpColumn = (typeof HELP_COLUMNS)[number];
export type HelpRow = Record<HelpColumn, string>;

/** The skill cell of the row that carries a module's documentation URL. */
export const META_SKILL = '_meta';

/** What the other two headers call our columns. */
export const COLUMN_ALIASES = new Map<string, HelpColumn>([
  ['after', 'preceded-by'],
  ['before', 'followed-by'],
  ['name', 'display-name'],
  ['code', 'menu-code'],
  ['command', 'skill'],
  ['options', 'args'],
]);

export function helpRow(cells: Partial<HelpRow>): HelpRow {
  const row = {} as HelpRow;
  for (const column of HELP_COLUMNS) row[column] = cells[column] ?? '';
  return row;
}

/** A row's cells under any header. */
export function rowCells(row: HelpRow, columns: readonly string[]): string[] {
  return columns.map((column) => {
    if (column === 'workflow-file') return row.skill === META_SKILL ? '' : `skill:${row.skill}`;
    const name = COLUMN_ALIASES.get(column) ?? column;
    return Object.hasOwn(row, name) ? row[name as HelpColumn] : '';
  });
}

/** The items of a cell that holds a list. */
export function listCell(cell: string): string[] {
  return cell
    .split('|')
    .map((item) => item.trim())
    .filter(Boolean);
}
