import { expect, test } from 'vitest';
import { checkCalledScripts } from '../../src/doctor/check-called-files.js';

const missing = (text, present = []) =>
  checkCalledScripts([{ name: 'plan', texts: [text] }], (name) => present.includes(name)).map(({ file }) => file);

test.each([
  ['`uv run "{project-root}/_bmad/scripts/roster.py" --all`', '_bmad/scripts/roster.py'],
  ['python3 _bmad/method/scripts/tickets.py list\r', '_bmad/method/scripts/tickets.py'],
  ['Run `_bmad/kit/check.sh`.', '_bmad/kit/check.sh'],
  ['Then call {project-root}/_bmad/kit/scripts/a.b.mjs.', '_bmad/kit/scripts/a.b.mjs'],
])('%s is a call', (text, script) => {
  expect(missing(text)).toEqual([script]);
  expect(missing(text, [script])).toEqual([]);
});

test.each([
  'Older releases kept it in `_bmad/scripts/gone.py`.',
  'uv run _bmad/{code}/scripts/x.py, or _bmad/<code>/x.py, or _bmad/scripts/*.py',
  'Run it on _bmad/kit/data.json and my_bmad/scripts/x.py',
  'If there is one, run _bmad/custom/hook.sh',
])('%s is no call', (text) => {
  expect(missing(text)).toEqual([]);
});

test('a script is named once, with the skills that call it', () => {
  const skills = [...'abcde'].map((name) => ({
    name,
    texts: ['uv run _bmad/scripts/x.py', 'uv run _bmad/scripts/x.py'],
  }));
  expect(checkCalledScripts(skills, () => false)).toMatchObject([
    { code: 'script-missing', message: 'this script is missing, and is called by a, b, c and 2 more' },
  ]);
});
