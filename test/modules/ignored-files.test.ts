import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

test("what a local source's repository ignores inside a skill stays behind, unless it ignores the whole source", () => {
  const project = sandbox({
    '.gitignore': '.env\n.venv/\n*.log\nnode_modules/\nbuilt/*\n',
    'skills/tracked/SKILL.md': skillText('tracked'),
    'skills/tracked/.env': 'SECRET=1',
    'skills/tracked/forced.log': 'wanted',
    'skills/tracked/scripts/run.log': 'noise',
    'skills/tracked/.venv/bin/activate': '',
    'node_modules/pack/packed/SKILL.md': skillText('packed'),
    'node_modules/pack/packed/sample.log': 'wanted',
    'built/SKILL.md': skillText('built'),
    'built/refs/a.md': 'wanted',
    'built/.env': 'SECRET=1',
  });
  fs.symlinkSync(process.execPath, project.path('skills/tracked/.venv/bin/python'));
  project.commit();
  project.git('add -f skills/tracked/forced.log');
  project.write({ 'skills/fresh/SKILL.md': skillText('fresh'), 'skills/fresh/deep/.env': 'SECRET=2' });

  project.ok('add ./skills ./node_modules/pack ./built --tools claude-code');
  expect(project.files('.claude/skills').filter((file) => !/^(bmad-|\.git)/.test(file))).toEqual([
    'built/SKILL.md',
    'built/refs/a.md',
    'fresh/SKILL.md',
    'packed/SKILL.md',
    'packed/sample.log',
    'tracked/SKILL.md',
    'tracked/forced.log',
  ]);
});
