import { Command, CommanderError } from 'commander';
import { VERSION } from '../files/package-info.js';
import { groupOptions, headingOf, inHelpOrder } from './help-groups.js';
import { addExamples } from './options/options.js';
import { printError, printJson, reportFailure, showEveryWarning, writeRaw } from './output.js';

/** A row of a command table. Its code is loaded only when it is the one called. */
export interface CommandEntry {
  name: string;
  alias?: string;
  summary: string;
  /** For a command whose exit code 1 means findings: the code for a failure to do the work at all. */
  errorExitCode?: number;
  load(): Promise<{ define(command: Command, entries: readonly CommandEntry[]): void }>;
}

function addCommonOptions(command: Command): void {
  if (!command.options.some(({ long }) => long === '--verbose')) command.option('--verbose', 'print every warning');
  command.on('option:verbose', showEveryWarning);
  command.option('-d, --debug', 'show stack traces');
  groupOptions(command);
  command.showHelpAfterError(
    `  Run \`bmad ${command.parent?.parent ? `${command.parent.name()} ` : ''}${command.name()} --help\` for the options.`,
  );
  command.commands.forEach(addCommonOptions);
}

/** Builds the command line, with options for the commands that `isNeeded` picks. Only those in `shown` are in it. */
export async function buildProgram(
  entries: readonly CommandEntry[],
  isNeeded: (entry: CommandEntry) => boolean,
  shown = entries,
): Promise<Command> {
  const program = new Command('bmad')
    .description('Install, update and customize skills for AI agents.')
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ writeOut: (text) => writeRaw(text), writeErr: (text) => printError(text.trimEnd()) });
  if (shown.length > 1)
    program.commandsGroup(headingOf('help')).helpCommand('help [command]', 'Show the options of a command');
  addExamples(program, `bmad ${entries[0]?.name} --help`);
  for (const entry of inHelpOrder(shown)) {
    const command = program.command(entry.name).description(entry.summary).helpGroup(headingOf(entry.name));
    if (entry.alias) command.alias(entry.alias);
    if (!isNeeded(entry)) continue;
    (await entry.load()).define(command, entries);
    addCommonOptions(command);
  }
  return program;
}

export async function runProgram(entries: readonly CommandEntry[], args: string[]): Promise<void> {
  const name = args[args[0] === 'help' ? 1 : 0];
  const called = entries.find((entry) => name !== undefined && (entry.name === name || entry.alias === name));
  try {
    const program = await buildProgram(entries, (entry) => entry === called, called && [called]);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      if (error.exitCode !== 0 && args.includes('--json'))
        printJson({ status: 'error', error: { code: 'usage', message: error.message.replace(/^error: /, '') } });
      return;
    }
    reportFailure(error, { debug: args.includes('--debug') || args.includes('-d'), json: args.includes('--json') });
    process.exitCode = called?.errorExitCode ?? process.exitCode;
  }
}
