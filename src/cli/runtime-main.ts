import { runProgram } from './run-program.js';
import { RUNTIME_COMMANDS } from './runtime-commands.js';

void runProgram(RUNTIME_COMMANDS, process.argv.slice(2));
