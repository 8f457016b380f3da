import { expect, test } from 'vitest';
import { lint } from '../../src/authoring/lint/lint.js';
import { sandbox, skillText } from '../support/sandbox.js';

const HOUSE = { 'module.yaml': 'code: house\nname: House\ndescription: Our rules.\n' };
const BASELINE = { '.claude/skills/brainstorming/SKILL.md': skillText('brainstorming') };

test.each([
  [HOUSE, 'custom/brainstroming.toml', '[skill]\napend = ["x"]', 'append'],
  [HOUSE, 'custom/pdf.toml', 'apend = ["x"]', 'append'],
  [HOUSE, 'custom/pdf.toml', '[agent]\nprincipals = ["x"]', 'principles'],
  [HOUSE, 'custom/pdf.toml', '[skill]\nappend = "never closed', 'TOML'],
  [HOUSE, 'custom/bmad-brainstroming.toml', '', 'bmad-brainstorming.toml'],
  [HOUSE, 'custom/config.toml', '[policy]\nallow_source = ["x"]', 'allow_sources'],
  [HOUSE, 'custom/_shared/all.toml', '[skill]\nappend = ["x"]', 'applies_to'],
  [BASELINE, '_bmad/custom/brainstroming.toml', '', 'brainstorming.toml'],
  [BASELINE, '_bmad/custom/brainstroming/notes.md', '', 'Rename it to brainstorming'],
  [{}, '_bmad/custom/_shared/all.toml', 'applies_to = ["*"]\n[skill]\napend = ["x"]', 'append'],
])('a mistake in an override fails: %#', (files, file, text, fix) => {
  const { findings } = lint(sandbox({ ...files, [file]: text }).root);
  expect(findings.filter(({ severity }) => severity === 'high')).toMatchObject([
    { rule: 'override-invalid', fix: expect.stringContaining(fix) },
  ]);
});
