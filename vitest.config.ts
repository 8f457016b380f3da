import { defineConfig } from 'vitest/config';
import manifest from './package.json' with { type: 'json' };

// `--mode fast` runs the tests that start no process. Any other mode runs the files that end in its name.
export default defineConfig(({ mode }) => ({
  define: { BMAD_VERSION: JSON.stringify(manifest.version) },
  test: {
    include: [`test/**/*.${mode === 'fast' ? 'unit.test' : mode}.ts`],
    setupFiles: ['test/support/seed-properties.ts', 'test/support/forbid-processes.ts'],
    // Tests start real processes; the limit only catches a hang.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    maxWorkers: '100%',
    pool: mode === 'fast' ? 'threads' : 'forks',
    // Loading the source once for each worker, and not for each file, is a third of the fast run.
    isolate: mode !== 'fast',
  },
}));
