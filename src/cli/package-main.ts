import { reportFailure } from './output.js';
import { PACKAGE_COMMANDS } from './package-commands.js';
import { runProgram } from './run-program.js';

runProgram(PACKAGE_COMMANDS, process.argv.slice(2)).catch(reportFailure);
