import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

test('a global install advises --use-global only if its skills have a runtime to set up', () => {
  const firstAdd = (flags) => {
    const project = sandbox();
    project.home.write({ 'mine/plain/SKILL.md': skillText('plain') });
    return project.ok(`add ~/mine --global --tools claude-code${flags}`).stdout;
  };
  expect(firstAdd('')).toContain('--use-global');
  expect(firstAdd(' --no-core')).not.toContain('--use-global');
});

test('a default that only happens to lie in the old output folder is not called a choice', () => {
  const project = sandbox();
  project.ok('install --modules bmm --tools none --output-folder docs');
  const { stdout, stderr } = project.ok('config set core.output_folder=out');
  expect(stdout + stderr).toContain(
    'bmm.project_knowledge = "{project-root}/docs" does not follow core.output_folder, so it stays',
  );
});
