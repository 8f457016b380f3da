import { expect, test } from 'vitest';
import { withGlobalFlag } from '../../src/cli/print/global-hints.js';

test.each([
  ['`bmad add x --skill y`, or `bmad rollback`.', '`bmad add x --skill y --global`, or `bmad rollback --global`.'],
  ['`bmad update --global`'],
  ['`bmad install --use-global`'],
  ['`bmad remove a --directory /p`'],
  ['`bmad install --list-tools`'],
  ['`bmad cache clean` or `bmad lint`'],
])('%s', (text, expected = text) => {
  expect(withGlobalFlag(text)).toBe(expected);
});
