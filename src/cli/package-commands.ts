import type { CommandEntry } from './run-program.js';
import { RUNTIME_COMMANDS } from './runtime-commands.js';

/** Every command of the package's bin. */
export const PACKAGE_COMMANDS: CommandEntry[] = [
  {
    name: 'install',
    summary: 'Install skills into a project, or change what is installed',
    load: () => import('./commands/install.js'),
  },
  {
    name: 'update',
    alias: 'quick-update',
    summary: 'Bring every module up to date, keeping answers and edits',
    load: () => import('./commands/update.js'),
  },
  { name: 'outdated', summary: 'Show which sources have later versions', load: () => import('./commands/outdated.js') },
  { name: 'add', summary: 'Add modules or skills from a folder, git or npm', load: () => import('./commands/add.js') },
  { name: 'remove', summary: 'Remove a module, a skill or a tool', load: () => import('./commands/remove.js') },
  {
    name: 'uninstall',
    summary: 'Remove what bmad wrote, and nothing else',
    load: () => import('./commands/uninstall.js'),
  },
  {
    name: 'status',
    summary: 'Show what is installed, and whether the files match',
    load: () => import('./commands/status.js'),
  },
  { name: 'list', summary: 'List the installed skills with their overrides', load: () => import('./commands/list.js') },
  { name: 'diff', summary: 'Show local edits and pending changes', load: () => import('./commands/diff.js') },
  {
    name: 'rollback',
    summary: 'Undo the last run that changed something',
    load: () => import('./commands/rollback.js'),
  },
  {
    name: 'customize',
    summary: "Show or change a skill's overrides",
    load: () => import('./commands/customize.js'),
  },
  {
    name: 'doctor',
    summary: 'Check overrides, files, manifests and views',
    load: () => import('./commands/doctor.js'),
  },
  { name: 'cache', summary: 'Show or prune the downloads that bmad keeps', load: () => import('./commands/cache.js') },
  {
    name: 'bundle',
    summary: 'Pack skills into one file for a web chat',
    load: () => import('./commands/bundle.js'),
  },
  ...RUNTIME_COMMANDS,
  {
    name: 'completion',
    summary: 'Print the script that makes Tab complete bmad in a shell',
    load: () => import('./commands/completion.js'),
  },
];
