import { expect, test } from 'vitest';
import { installedProject } from '../customize/installed.js';

test('doctor names each mistake in a policy, with its line', () => {
  const project = installedProject();
  const findings = (rule) => {
    project.write({ '_bmad/custom/config.toml': `[policy]\n${rule}\n` });
    return project.bmad('doctor --json').json.findings.map(({ code, line }) => [code, line]);
  };
  expect(findings('hiden_text = "refuse"')).toEqual([['bad-policy', 2]]);
  expect(findings('hidden_text = "deny"')).toEqual([['bad-policy', 2]]);
  expect(findings('signed_only = true')).toEqual([['unknown-rule', 2]]);
  expect(findings('hidden_text = "refuse"')).toEqual([]);
});
