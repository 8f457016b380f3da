import { expect, test } from 'vitest';
import { slashes, TEAM, USER } from './fixtures.js';
import { installedProject } from './installed.js';

const principle = (text) => `[agent]\nprinciples = ["${text}"]\n`;
const RESOLVE = 'resolve --skill pm --key agent.principles';
const added = (folder, more = '') => folder.ok(`${RESOLVE}${more}`).json['agent.principles'].slice(2);

function monorepo() {
  const root = installedProject({ [TEAM]: principle('root'), [USER]: principle('mine') });
  const web = root.at('packages/web').write({
    [TEAM]: principle('web'),
    '_bmad/custom/config.toml': '[modules.notes]\ntone = "warm"\n',
  });
  root.commit();
  return { root, web };
}

test("a package's overrides lie over the root's, for whoever works in it", () => {
  const { root, web } = monorepo();
  expect(added(web.at('src'))).toEqual(['root', 'web', 'mine']);
  expect(added(root, ' --project-root packages/web')).toEqual(['root', 'web', 'mine']);
  expect(added(root)).toEqual(['root', 'mine']);
  expect(added(web.at('admin').write({ [TEAM]: principle('admin') }))).toEqual(['root', 'web', 'admin', 'mine']);
  expect(web.ok(`${RESOLVE} --explain`).stdout).toMatch(/team web:2 +"web"/);
  expect(web.ok('config --module notes').json).toMatchObject({ tone: 'warm', project_name: 'project' });
  expect(slashes(web.ok('activate --skill pm').stdout)).toMatch(/"root",\s*"web",\s*"mine"/);

  expect(web.ok('update --json').json).toMatchObject({ status: 'unchanged', root: root.root });
  expect(root.git('diff')).toBe('');
});

test('customize writes the package that it runs in, and doctor checks it from the root', () => {
  const { root, web } = monorepo();
  web.ok('customize pm --user --add principles=here');
  web.ok(['customize', 'pm', '--add', 'principles=all', '--project-root', root.root]);
  expect(added(web)).toEqual(['root', 'all', 'web', 'mine', 'here']);
  expect(root.git('status --porcelain -uall')).not.toContain('user.toml');

  web.write({ [TEAM]: '[agent]\nprinciplez = ["x"]\n' });
  expect(root.bmad('doctor --json').json.findings).toMatchObject([{ file: web.path(TEAM), line: 2 }]);
});

test.each(['.git/HEAD', '_bmad/config.toml'])('a folder with %s is a project by itself', (file) => {
  const { root, web } = monorepo();
  web.write({ [file]: '' });
  const args = ['resolve', '--skill', root.path('.claude/skills/pm'), '--key', 'agent.principles'];
  expect(web.ok(args).json['agent.principles'].slice(2)).toEqual(['web']);
});

test('install inside an installed project says so first', () => {
  const { root, web } = monorepo();
  const { stderr, json } = web.ok('install --modules core --tools none --dry-run --json');
  expect(stderr.split('\n')[0]).toContain(`inside the installed project ${root.root}`);
  expect(json.warnings).toMatchObject([{ code: 'nested-install' }]);
});
