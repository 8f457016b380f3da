import { expect, test } from 'vitest';
import { commandLine } from '../../src/overrides/mend/mend-command.js';
import { carryOver, nearestSpan } from '../../src/overrides/mend/nearest-span.js';
import { suggestMend } from '../../src/overrides/mend/suggest-mend.js';

test.each([
  ['npm test', 'Read the diff, then run npm run test.', 'npm run test'],
  ['npm test', 'Read the diff, then run make test.', 'make test'],
  ['npm test', 'Intro.\n\nThen run `pnpm test` twice.\n', 'pnpm test'],
  ['Keep each commit small.', '- Keep every commit small and whole.\n- Push.', 'Keep every commit small and whole.'],
  ['Ask first.\nThen write.', 'A.\nAsk the user first.\nThen write it.\nB.', 'Ask the user first.\nThen write it.'],
  ['先运行测试', '提交之前，先运行全部测试。', '先运行全部测试'],
  ['npm test.', 'The latest notes.', undefined],
  ['run npm test', 'Attest that the rune is right.', undefined],
])('what %j has become', (wanted, text, found) => {
  const span = nearestSpan(text, wanted);
  expect(span && text.slice(span.from, span.to)).toBe(found);
});

test.each([
  [
    'Run npm test before merging.',
    'Run make check before merging.',
    'Run npm test before you merge.',
    'Run make check before you merge.',
  ],
  ['Be brief.', 'Be brief.\nCite $& it.', 'Be very brief!', 'Be very brief!\nCite $& it.'],
  ['npm test', 'make check', 'npm run test', 'make check'],
])("the author's new words stay where the item did not change them: %j", (before, mine, now, result) => {
  expect(carryOver(before, mine, now)).toBe(result);
});

test('text that has moved to another file is followed there, and a guess that does not fit is not offered', () => {
  const item = { kind: 'replace', path: 'SKILL.md', find: 'npm test', with: 'make check' };
  const files = new Map([
    ['SKILL.md', 'See the steps.'],
    ['steps.md', 'Run npm test.'],
  ]);
  expect([true, false].map((fits) => suggestMend(item, files, () => fits))).toEqual([{ file: 'steps.md' }, undefined]);
});

test('on Windows there is a command only if both shells read it alike', () => {
  expect(['a=b & c', 'a=%PATH%', 'a=$x'].map((word) => commandLine([word], 'win32'))).toEqual([
    'bmad "a=b & c"',
    undefined,
    undefined,
  ]);
});
