import { runProgram } from './run-program.js';
import { RUNTIME_COMMANDS } from './runtime-commands.js';

async function main(args: string[]): Promise<void> {
  // The Python launchers put this first, because the skills that call them go on to read the YAML views.
  if (args[0] === '--refresh-views') {
    args.shift();
    await (await import('./refresh-views.js')).refreshViews();
  }
  await runProgram(RUNTIME_COMMANDS, args);
}

void main(process.argv.slice(2));
