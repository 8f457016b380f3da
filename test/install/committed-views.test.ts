import { expect, test } from 'vitest';
import { moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

const VIEW = '_bmad/notes/config.yaml';

test('a team can commit the views that its skills load, and no personal value gets into them', () => {
  const project = sandbox({
    ...moduleFiles('notes', {
      yaml: 'tone: { prompt: "?", default: warm }\nlevel: { prompt: "?", default: low, scope: user }',
    }),
    'modules/notes/notes-a/SKILL.md': skillText('notes-a', `Load {project-root}/${VIEW}.`),
  });
  project.ok('add ./modules/notes --user-name Robin --set notes.level=expert');
  const clone = (name) => {
    project.commit();
    project.git(['clone', '-q', '.', `../${name}`]);
    return project.at(`../${name}`);
  };
  expect(clone('first').bmad('doctor --json').json.findings).toMatchObject([{ code: 'view-missing' }]);

  project.append(VIEW, 'token: Private\n');
  project.ok('update --commit-views');
  project.ok('config set core.communication_language=Frisian');
  project.append(VIEW, 'board: OPS\n');
  project.ok('update');
  expect(project.ok('config --module notes').json).toMatchObject({ user_name: 'Robin', level: 'expert', board: 'OPS' });
  const second = clone('second');
  expect(second.read(VIEW)).toMatch(/tone: warm\nlevel: low\nboard: OPS\n/);
  expect(second.run('git', ['grep', '-lE', 'Robin|expert|Frisian|Private', '--', '_bmad/*config.*']).stdout).toBe('');
  expect(second.bmad('doctor --json').json.findings).toEqual([]);
  second.ok('install --yes --user-name Zed');
  second.runtime('--refresh-views config');
  expect(second.git('status --porcelain')).toBe('');

  expect(project.ok('update --no-commit-views').stderr).toContain(`git rm --cached _bmad/core/config.yaml ${VIEW}`);
  expect(project.read(VIEW)).toContain('Robin');
});
