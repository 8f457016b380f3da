// A program written against a release keeps working. Keys may be added; none may go, or change its type.
import { expect, test } from 'vitest';
import { CHECKOUT } from '../support/sandbox.js';
import { makeCalls } from './calls.js';
import { contractOf, RELEASES } from './recordings.js';

test('each call gives the exit code and the JSON keys that it gave in each release, and so does the library', () => {
  const now = makeCalls(CHECKOUT);
  const broken = RELEASES.flatMap((release) =>
    Object.entries(contractOf(release).calls).flatMap(([call, { code, shape }]) => {
      const faults = shape.filter((line) => !now[call].shape.includes(line)).map((line) => `lacks ${line}`);
      if (now[call].code !== code) faults.unshift(`exits with ${now[call].code}, not ${code}`);
      return faults.map((fault) => `${release}: ${call}: ${fault}`);
    }),
  );
  expect(broken).toEqual([]);
});
