import { unlessIdle } from './idle/idle-run.js';
import { reportFailure } from './output.js';
import { PACKAGE_COMMANDS } from './package-commands.js';
import { runProgram } from './run-program.js';

const args = process.argv.slice(2);
unlessIdle(args, () => runProgram(PACKAGE_COMMANDS, args)).catch(reportFailure);
