// A file named *.unit.test.ts belongs to `npm run test:fast`, which stays fast because it starts no process.
import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { expect } from 'vitest';

if (expect.getState().testPath.endsWith('.unit.test.ts')) {
  for (const name of ['spawn', 'spawnSync', 'exec', 'execSync', 'execFile', 'execFileSync', 'fork']) {
    childProcess[name] = (program) => {
      throw new Error(`A unit test may not start ${program}. Move the test to a file without ".unit" in its name.`);
    };
  }
  syncBuiltinESMExports();
}
