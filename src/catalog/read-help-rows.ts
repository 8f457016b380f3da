import type { Warn } from '../files/errors.js';
import { type CsvTable, parseCsv } from '../files/formats/csv.js';
import { COLUMN_ALIASES, HELP_COLUMNS, type HelpRow, helpRow } from './help-row.js';
import { describeShift, isAligned, realignRow } from './realign-row.js';

export interface HelpEntry {
  row: HelpRow;
  line: number;
  /** Whether the row had a cell too few or too many, and was mended. */
  realigned: boolean;
  sequence: number;
  /** In the oldest header, where the row's workflow is installed. */
  workflowFile: string;
  /** In the oldest header, the agent that offers it. */
  agent: string;
}

export function parseHelpTable(text: string, file: string): CsvTable {
  return parseCsv(text, file, [...HELP_COLUMNS, ...COLUMN_ALIASES.keys()]);
}

function toRow(cells: Map<string, string>): HelpRow {
  const filled: Record<string, string> = {};
  cells.forEach((cell, column) => {
    if (cell) filled[COLUMN_ALIASES.get(column) ?? column] = cell;
  });
  const row = helpRow(filled);
  row.skill = /^skill:\s*(.+)/.exec(cells.get('workflow-file') ?? '')?.[1] ?? row.skill;
  row.required = String(/^(true|yes|y|1)$/i.test(row.required));
  return row;
}

/** Sorts the rows of each phase by `sequence`, within the places that the phase has. */
function inSequence(entries: HelpEntry[]): HelpEntry[] {
  const queues = new Map<string, HelpEntry[]>();
  const phaseOf = ({ row }: HelpEntry) => `${row.module}\n${row.phase}`;
  for (const entry of entries.toSorted((a, b) => a.sequence - b.sequence).reverse()) {
    const queue = queues.get(phaseOf(entry)) ?? [];
    queues.set(phaseOf(entry), queue);
    queue.push(entry);
  }
  return entries.flatMap((entry) => queues.get(phaseOf(entry))?.pop() ?? []);
}

/** The rows of a help table under any of the three headers in use. Comment lines are left out. */
export function readHelpEntries(table: CsvTable, file: string, warn: Warn): HelpEntry[] {
  const columns = table.columns.slice(0, table.columns.findLastIndex(Boolean) + 1);
  const rows = table.rows.filter(({ cells }) => !cells[0]?.startsWith('#') && cells.join() !== table.header.join());
  const aligned = rows.filter(({ cells }) => isAligned(cells, columns));
  const phases = new Set(aligned.flatMap(({ cells }) => cells[columns.indexOf('phase')] || []));

  const entries = rows.map(({ cells, line }) => {
    const placed = isAligned(cells, columns) ? cells : realignRow(cells, columns, phases);
    if (!placed) {
      warn({
        code: 'help-row-shifted',
        file,
        line,
        message: `${describeShift(cells, columns)}, and it is not certain where the cells belong`,
        hint: 'Add or remove a comma, and put text that holds commas in double quotes.',
      });
    }
    const named = new Map(columns.map((column, index) => [column, (placed ?? cells)[index] ?? '']));
    const realigned = placed !== undefined && placed !== cells;
    const sequence = Number(named.get('sequence')) || 0;
    const [workflowFile = '', agent = ''] = [named.get('workflow-file'), named.get('agent')];
    return { row: toRow(named), line, realigned, sequence, workflowFile, agent };
  });
  return columns.includes('sequence') ? inSequence(entries) : entries;
}

export function parseHelpEntries(text: string, file: string, warn: Warn): HelpEntry[] {
  return text.trim() ? readHelpEntries(parseHelpTable(text, file), file, warn) : [];
}
