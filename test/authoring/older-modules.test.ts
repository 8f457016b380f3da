import { expect, test } from 'vitest';
import { lint } from '../../src/authoring/lint/lint.js';
import { peer } from '../../tools/peers.mjs';
import { sandbox, skillText } from '../support/sandbox.js';

const AGENT = `agent:
  metadata: { name: Rae, title: Operator }
  persona: { role: Runs things }
  hobby: chess
  menu:
    - trigger: PL or fuzzy match on plan
      exec: "{project-root}/_bmad/ops/workflows/plan/workflow.md"
      description: "[PL] Plan"
`;
const CONTENT = {
  'agents/operator.agent.yaml': AGENT,
  'workflows/plan/workflow.md': '---\nname: plan\ndescription: Plans a change\n---\nRead ./steps/step-01.md',
  'workflows/plan/steps/step-01.md': 'Ask.',
  'workflows/plan/templates/workflow.md': 'A specimen',
  'workflows/deep/audit/workflow.yaml': 'name: audit\ninstalled_path: {project-root}/x\n',
};
const install = (project, source, modules) =>
  project.ok([
    'install',
    '--custom-source',
    source,
    ...(modules ? ['--modules', modules] : []),
    '--tools',
    'claude-code',
    '--yes',
  ]);
const skillsOf = (project, pattern) =>
  project
    .files('.claude/skills')
    .flatMap((file) => /^([^/]+)\/SKILL.md/.exec(file)?.[1] ?? [])
    .filter((name) => pattern.test(name));

test('an older module installs as skills that can be customized, and an update drops what it drops', () => {
  const project = sandbox();
  const source = project.at('../ops').write({
    ...CONTENT,
    'module.yaml': 'code: ops\nname: Ops',
    'tasks/ping.xml': '<task/>',
    'module-help.csv': `module,phase,name,code,sequence,workflow-file,command,required,agent,options,description,output-location,outputs,
ops,anytime,Plan,PL,,_bmad/ops/workflows/plan/workflow.md,bmad-ops-make-plan,false,,,Plans,,,
ops,anytime,Ping,PI,,_bmad/ops/tasks/ping.xml,bmad-ops-ping,false,,,Pings,,,
ops,anytime,Advise,AD,,_bmad/ops/agents/operator.agent.yaml,,false,,,Advises,,,
`,
  });
  const { stdout, stderr } = install(project, source.root);
  expect(stdout + stderr).toContain('goes without agent.hobby: chess');
  expect(skillsOf(project, /ops/)).toEqual([
    'bmad-ops-agent-operator',
    'bmad-ops-audit',
    'bmad-ops-make-plan',
    'bmad-ops-ping',
  ]);
  expect(project.read('.claude/skills/bmad-ops-make-plan/SKILL.md')).toContain(
    'Read {project-root}/_bmad/ops/workflows/plan/workflow.md',
  );
  expect(project.read('_bmad/ops/workflows/plan/steps/step-01.md')).toBe('Ask.');
  expect(project.read('_bmad/_config/bmad-help.csv')).toContain('bmad-ops-agent-operator,Advise,AD,Advises,AD');

  project.write({ '_bmad/custom/bmad-ops-agent-operator.toml': '[agent]\nrole = "Ours"' });
  expect(project.runtime('activate --skill bmad-ops-agent-operator').json).toMatchObject({
    agent: { name: 'Rae', role: 'Ours', menu: [{ code: 'PL', skill: 'bmad-ops-make-plan' }] },
    warnings: [],
  });
  expect(project.runtime('config --key agents.bmad-ops-agent-operator.name').stdout).toContain('Rae');

  source.remove('workflows/deep');
  project.ok('update --yes');
  expect(skillsOf(project, /audit/)).toEqual([]);
});

test('one with no module.yaml takes the name of its folder', () => {
  const project = sandbox();
  install(project, project.at('../ops').write(CONTENT).root);
  expect(skillsOf(project, /ops/)).toEqual(['bmad-ops-agent-operator', 'bmad-ops-audit', 'bmad-ops-plan']);
  expect(project.exists('_bmad/ops/workflows/plan/workflow.md')).toBe(true);
});

test("a module of skills keeps its own workflow.yaml files as data, and a skill's workflow.md is not wrapped", () => {
  const project = sandbox();
  const source = project.at('../ops').write({
    'module.yaml': 'code: ops',
    'workflows/ops-one/SKILL.md': skillText('ops-one'),
    'workflows/ops-one/workflow.md': 'Part of the skill',
    'workflows/ci/workflow.yaml': 'name: ci',
  });
  install(project, source.root);
  expect(skillsOf(project, /ops/)).toEqual(['ops-one']);
});

test('bmad-method 6.0.4 installs, and every file that a wrapper points to is there', () => {
  const project = sandbox();
  install(project, peer('bmad-method-6.0'), 'bmm');
  expect(skillsOf(project, /agent/)).toHaveLength(10);
  const workflows = skillsOf(project, /^(?!.*agent)/);
  expect(workflows).toHaveLength(32);
  for (const name of workflows) {
    const [, file] = /## Work\n\n.*?\{project-root\}\/(\S+\.(md|yaml|xml))/.exec(
      project.read(`.claude/skills/${name}/SKILL.md`),
    );
    expect(project.exists(file), file).toBe(true);
  }
  expect(lint(project.path('.claude/skills')).findings).toEqual([]);
  expect(project.ok('bundle bmad-agent-pm --json').json.files).toContain(
    'project/_bmad/bmm/workflows/2-plan-workflows/create-prd/templates/prd-template.md',
  );
}, 120_000);

test("bmad-method 6.1.0's workflows get the names that it declares, and its menus lead to its real skills", () => {
  const project = sandbox();
  project.ok(['add', peer('bmad-method-6.1'), '--tools', 'cline']);
  const names = project.ok('list --json').json.skills.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(['bmad-create-prd', 'bmad-market-research', 'bmad-party-mode']));
  const { menu } = project.ok('resolve --skill bmad-agent-quick-flow-solo-dev').json.agent;
  expect(menu.map(({ skill }) => skill)).toContain('bmad-quick-dev-new-preview');
});
