import { PACKAGE_COMMANDS } from './package-commands.js';
import { runProgram } from './run-program.js';

void runProgram(PACKAGE_COMMANDS, process.argv.slice(2));
