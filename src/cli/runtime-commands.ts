import type { CommandEntry } from './run-program.js';

/** The commands that an agent calls. They are copied into each project as `_bmad/scripts/bmad.cjs`. */
export const RUNTIME_COMMANDS: CommandEntry[] = [
  {
    name: 'resolve',
    summary: "Print a skill's defaults merged with its overrides",
    load: () => import('./commands/resolve.js'),
  },
  {
    name: 'config',
    summary: "Print the project's configuration, merged from all its layers",
    load: () => import('./commands/config.js'),
  },
  {
    name: 'activate',
    summary: 'Print all that a skill needs to start: customization, configuration and facts',
    load: () => import('./commands/activate.js'),
  },
  {
    name: 'next',
    summary: 'Say what is done and which step comes next',
    load: () => import('./commands/next.js'),
  },
  {
    name: 'sprint',
    summary: 'Keep the sprint status: plan, status, next, show, set, diff',
    load: () => import('./commands/sprint.js'),
  },
  {
    name: 'coverage',
    summary: "Check the PRD's requirement ids against the stories",
    load: () => import('./commands/coverage.js'),
  },
  {
    name: 'lint',
    summary: 'Check skills and modules for mistakes',
    errorExitCode: 2,
    load: () => import('./commands/lint.js'),
  },
  {
    name: 'init',
    summary: "Set up a module's configuration, for an AI agent: check, resolve-defaults, write, load",
    load: () => import('./commands/init.js'),
  },
  {
    name: 'register',
    summary: "Merge a module's configuration and help rows, without copying skills",
    load: () => import('./commands/register.js'),
  },
  {
    name: 'new',
    summary: 'Make a skill, an agent or a module',
    load: () => import('./commands/new.js'),
  },
  {
    name: 'discover',
    summary: 'Find the documents that a workflow reads',
    load: () => import('./commands/discover.js'),
  },
  {
    name: 'doc',
    summary: 'Turn a template into a checked document, slot by slot',
    load: () => import('./commands/doc.js'),
  },
];
