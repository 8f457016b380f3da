import type { Command } from 'commander';

/** The order of `bmad --help`: what everybody needs first, and the method last. */
const COMMAND_GROUPS: Record<string, string[]> = {
  'Get skills and keep them current:': ['add', 'install', 'update', 'outdated', 'remove', 'rollback', 'uninstall'],
  'Make them yours:': ['customize', 'resolve', 'config'],
  'See what you have:': ['status', 'list', 'diff', 'doctor'],
  'Write your own:': ['new', 'lint', 'bundle'],
  'Other commands:': ['cache', 'completion', 'help'],
  "What the method's skills call:": ['next', 'sprint', 'coverage', 'doc', 'discover', 'activate', 'init', 'register'],
};

const ORDER = Object.values(COMMAND_GROUPS).flat();

/** In whichever command they stand. */
const RARE_FLAGS = new Set([
  ...['--user-name', '--communication-language', '--document-output-language', '--output-folder'],
  ...['--commit-views', '--no-commit-views', '--shims', '--no-shims', '--action', '--use-global', '--list-options'],
  ...['--next', '--channel', '--all-stable', '--all-next', '--prefer', '--take-over', '--allow-scripts'],
  ...['--force', '--reset', '--trim', '--directory', '--debug'],
]);

/** A shorter list is read at a glance. */
const LONG_LIST = 12;

export const inHelpOrder = <Entry extends { name: string }>(entries: readonly Entry[]): Entry[] =>
  entries.toSorted((a, b) => ORDER.indexOf(a.name) - ORDER.indexOf(b.name));

export const headingOf = (name: string): string =>
  Object.entries(COMMAND_GROUPS).find(([, names]) => names.includes(name))?.[0] ?? 'Commands:';

export function groupOptions({ options }: Command): void {
  for (const option of options.length > LONG_LIST ? options : [])
    if (RARE_FLAGS.has(option.long ?? '')) option.helpGroup('Rarely needed:');
}
