import { type Command, InvalidArgumentError, Option } from 'commander';
import { userFolder } from '../../files/user-folders.js';
import {
  bytesBelow,
  type CachedDownload,
  listDownloads,
  removeDownloads,
  unusedFor,
} from '../../sources/prune-cache.js';
import { addExamples } from '../options/options.js';
import { plural, print, printJson, printTable } from '../output.js';

const DEFAULT_DAYS = 30;
const SHOWN_AT_MOST = 10;

const total = (downloads: CachedDownload[]): number => downloads.reduce((sum, { bytes }) => sum + bytes, 0);
const size = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
const asJson = ({ source, bytes, lastUsed }: CachedDownload) => ({
  source: source ?? null,
  bytes,
  lastUsed: lastUsed ?? null,
});

function printDownloads(downloads: CachedDownload[]): void {
  const rows = downloads
    .slice(0, SHOWN_AT_MOST)
    .map(({ source, bytes, lastUsed }) => [
      size(bytes),
      lastUsed ? `used ${lastUsed.toISOString().slice(0, 10)}` : 'unused',
      source ?? 'left by an earlier run',
    ]);
  printTable(rows, '  ');
  if (downloads.length > SHOWN_AT_MOST) print(`  and ${downloads.length - SHOWN_AT_MOST} more, which --json lists`);
}

function show({ json }: { json?: boolean }): void {
  const folder = userFolder('cache');
  const [bytes, downloads] = [bytesBelow(folder), listDownloads()];
  if (json) {
    printJson({ folder, bytes, downloads: downloads.map(asJson) });
    return;
  }
  print(`${folder}: ${size(bytes)}, with ${plural(downloads.length, 'download')}`);
  printDownloads(downloads);
}

interface PruneFlags {
  all?: boolean;
  days: number;
  dryRun?: boolean;
  json?: boolean;
}

function prune(_: unknown, command: Command): void {
  const { all, days, dryRun = false, json } = command.optsWithGlobals<PruneFlags>();
  const downloads = listDownloads();
  const removed = unusedFor(all ? 0 : days, downloads);
  if (!dryRun) removeDownloads(removed);
  const kept = downloads.length - removed.length;
  if (json) {
    printJson({ folder: userFolder('cache'), dryRun, bytes: total(removed), removed: removed.map(asJson), kept });
    return;
  }
  print(
    `${dryRun ? 'Dry run: would remove' : 'Removed'} ${plural(removed.length, 'download')}, ${size(total(removed))}`,
  );
  if (dryRun) printDownloads(removed);
  if (kept) print(`Kept ${kept} used in the last ${plural(days, 'day')}. --all removes those too.`);
}

function parseDays(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number of days.');
}

export function define(command: Command): void {
  command.option('--json', 'print JSON').action(show);
  const pruning = command
    .command('prune')
    .description('Remove the downloads that no run has used lately')
    .option('--days <number>', 'keep what was used in this many days', parseDays, DEFAULT_DAYS)
    .addOption(new Option('--all', 'remove every download').conflicts('days'))
    .option('--dry-run', 'show what would be removed')
    .option('--json', 'print JSON')
    .action(prune);
  addExamples(command, 'bmad cache', 'bmad cache prune');
  addExamples(pruning, 'bmad cache prune --days 7', 'bmad cache prune --all');
}
