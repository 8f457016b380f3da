import fs from 'node:fs';
import { expect, test } from 'vitest';
import { fillDocument, finishDocument } from '../../src/method/documents/api.js';
import { sandbox } from '../support/sandbox.js';

// Commit 349c8cf started and finished these, from templates that are read differently or refused today.
const stored = (name) => fs.readFileSync(new URL(`format-1/${name}`, import.meta.url), 'utf8').replaceAll('\r\n', '\n');

test.each([
  ['older', { id: 'var:who', text: 'Al' }],
  ['bounded', { id: 'slot-2', text: 'Last' }],
  ['sections', { id: 'var:y', text: 'yes' }],
])('the %s draft of format 1 is finished as it would have been', async (name, answer) => {
  const project = sandbox({ 'd.md': stored(`${name}.draft.md`) });
  const options = { projectRoot: project.root };
  expect(await fillDocument('d.md', [answer], options)).toMatchObject({ done: true });
  expect(await finishDocument('d.md', options)).toMatchObject({ status: 'finished', problems: [] });
  expect(project.read('d.md')).toBe(stored(`${name}.finished.md`));
});
