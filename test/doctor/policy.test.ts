import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

test('doctor names each mistake in a policy, with its line', () => {
  const project = sandbox({ 'skills/check/SKILL.md': skillText('check') });
  project.ok('add ./skills --no-core');
  const findings = (rule) => {
    project.write({ '_bmad/custom/config.toml': `[policy]\n${rule}\n` });
    return project.bmad('doctor --json').json.findings.map(({ code, line }) => [code, line]);
  };
  expect(findings('hiden_text = "refuse"')).toEqual([['bad-policy', 2]]);
  expect(findings('hidden_text = "deny"')).toEqual([['bad-policy', 2]]);
  expect(findings('signed_only = true')).toEqual([['unknown-rule', 2]]);
  expect(findings('hidden_text = "refuse"')).toEqual([]);
});
