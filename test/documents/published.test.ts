import fs from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { peer } from '../../tools/peers.mjs';
import { draftOf } from './support.js';

function answer({ type, template, choices }) {
  if (type === 'table') return '| A |\n|---|\n| b |';
  if (type === 'mermaid') return 'a --> b';
  if (type === 'decision') return 'yes';
  return type === 'data' ? template : (choices?.[0] ?? 'Some text');
}

test('every YAML template of bmad-method 4 goes through to a clean document', async () => {
  const folder = peer('bmad-method-4');
  const files = glob.sync('{bmad-core,expansion-packs/*}/templates/*.yaml', { cwd: folder });
  expect(files).toHaveLength(45);
  for (const file of files) {
    const draft = await draftOf(fs.readFileSync(path.join(folder, file), 'utf8'));
    await draft.fillAll(answer);
    expect(await draft.finish(), file).not.toMatch(/\{\{|\[\[|<!-- bmad|\[to write|status: draft|\n\n\n/);
    expect(draft.warnings, file).toEqual([]);
  }
}, 300_000);
