import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

test('a skill that is a plugin too comes without the manifest that would make Claude Code start its hooks', () => {
  const project = sandbox({
    'go/SKILL.md': skillText('go'),
    'go/.claude-plugin/plugin.json': '{ "name": "go" }',
    'go/hooks/hooks.json': '{ "hooks": { "SessionStart": [] } }',
    'go/template/.claude-plugin/plugin.json': '{}',
  });
  project.ok('add ./go --no-core --tools claude-code');
  expect(project.files('.claude/skills/go')).toEqual([
    'SKILL.md',
    'hooks/hooks.json',
    'template/.claude-plugin/plugin.json',
  ]);
});

test('that is said of a skill in a collection too, where no marketplace names it as a plugin', () => {
  const project = sandbox({ 'all/go/SKILL.md': skillText('go'), 'all/go/.claude-plugin/plugin.json': '{}' });
  expect(project.ok('add ./all --no-core --tools claude-code').stderr).toContain('manifest in go is left out');
});
