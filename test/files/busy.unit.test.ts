import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { expect, onTestFinished, test, vi } from 'vitest';
import { renameWithRetry, retryWhileBusy } from '../../src/files/write-file.js';
import { withScratchFolder } from '../../src/sources/cache.js';
import { plannedProject } from '../install/planner.js';
import { sandbox } from '../support/sandbox.js';

const failWith = (code) => () => {
  throw Object.assign(new Error(code), { code, syscall: 'test' });
};

/** Sleeps take no time, and are added up. */
function clock() {
  const slept = { ms: 0 };
  vi.spyOn(Atomics, 'wait').mockImplementation((...args) => {
    slept.ms += args[3];
  });
  onTestFinished(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  });
  return slept;
}

test('a file that a virus scanner holds for 20 seconds is waited for, and one that is held for good is not', () => {
  const slept = clock();
  retryWhileBusy(() => slept.ms < 20_000 && failWith('EBUSY')());
  expect(slept.ms).toBeLessThan(21_000);
  expect(() => retryWhileBusy(failWith('EBUSY'))).toThrow('EBUSY');
  expect(slept.ms).toBeLessThan(60_000);
});

test('a rename onto a folder, which Windows refuses as if it were busy, fails at once', () => {
  const [slept, project] = [clock(), sandbox({ a: '', 'b/c': '' })];
  vi.spyOn(fs, 'renameSync').mockImplementation(failWith('EPERM'));
  syncBuiltinESMExports();
  expect(() => renameWithRetry(project.path('a'), project.path('b'))).toThrow('EPERM');
  expect(slept.ms).toBe(0);
});

test('a scratch folder that cannot be cleared does not fail the work that was done in it', async () => {
  clock();
  plannedProject();
  const fse = (await import('fs-extra')).default;
  vi.spyOn(fse, 'removeSync').mockImplementation(failWith('EBUSY'));
  expect(await withScratchFolder(async () => 'done')).toBe('done');
});
