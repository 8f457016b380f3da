import type { CommandEntry } from './run-program.js';
import { RUNTIME_COMMANDS } from './runtime-commands.js';

/** Every command of the package's bin. */
export const PACKAGE_COMMANDS: CommandEntry[] = [
  {
    name: 'customize',
    summary: "Show or change a skill's overrides",
    load: () => import('./commands/customize.js'),
  },
  ...RUNTIME_COMMANDS,
];
