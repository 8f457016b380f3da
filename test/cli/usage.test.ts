import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

test('with --json, a command line that cannot be parsed fails in JSON too', () => {
  const project = sandbox();
  const { code, stdout, stderr } = project.bmad('status --nope --json');
  expect(code).toBe(2);
  expect(JSON.parse(stdout)).toEqual({ status: 'error', error: { code: 'usage', message: "unknown option '--nope'" } });
  expect(stderr.match(/^error: /gm)).toHaveLength(1);
  expect(project.bmad('status --nope').stdout).toBe('');
  expect(project.bmad('status --json --help').stdout).not.toContain('"error"');
});
