import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { kit } from './kit.js';

test('a shared override is listed for the parts that have text, and for no hook or server', () => {
  const project = sandbox({
    ...kit('../kit'),
    '_bmad/custom/_shared/house.toml': 'applies_to = ["*"]\n[skill]\nappend = ["Wave."]\n',
  });
  project.ok('add ../kit --allow-run --no-core --tools claude-code');
  const { parts } = project.ok('list --json').json;
  const kinds = (layers) =>
    new Set(parts.filter(({ overrides }) => overrides.length === layers).map(({ kind }) => kind));
  expect([...kinds(1)].sort()).toEqual(['command', 'rule', 'skill', 'subagent']);
  expect(kinds(0)).toContain('hook');
  for (const page of ['agents/pilot.md', 'commands/honk.md']) {
    expect(project.read(`.claude/skills/harbour/${page}`)).toContain('Wave.');
  }
});
