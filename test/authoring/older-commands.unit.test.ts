import path from 'node:path';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { lint } from '../../src/authoring/lint/lint.js';
import { createAgent } from '../../src/authoring/new/create-agent.js';
import { createModule } from '../../src/authoring/new/create-module.js';
import { alternativePaths } from '../../src/modules/older/older-paths.js';
import { sandbox, skillText } from '../support/sandbox.js';

function convert(text, files = {}) {
  const project = sandbox({ 'agent.txt': text, ...files });
  const result = createAgent('converted', { from: project.path('agent.txt'), out: project.root }, () => {});
  const { menu } = parseToml(project.read('converted/customize.toml')).agent;
  return { project, result, menu, written: project.files('converted/assets/bundle') };
}
const agentWith = (items) => `<agent name="Rae" title="Lead"><menu>${items}</menu></agent>`;

test('validate-workflow checks a document and runs no workflow, and a heading is no item', () => {
  const plan = 'bmad/ops/workflows/plan/workflow.yaml';
  const { menu, result } = convert(
    agentWith(`<item cmd="SECTION">== Checks ==</item>
      <item cmd="a" validate-workflow="docs/plan.md" workflow="${plan}">A</item>
      <item cmd="b" validate-workflow="docs/plan.md">B</item>
      <item cmd="c" validate-workflow="${plan}" checklist="list.md">C</item>`),
    { 'ops-plan/SKILL.md': skillText('ops-plan') },
  );
  expect(menu.map(({ prompt }) => prompt)).toEqual([
    expect.stringMatching(
      /^Take the checklist of the workflow \S+plan\/workflow.yaml, and do not run that workflow. Check the document docs\/plan.md /,
    ),
    expect.stringMatching(/^Check the document docs\/plan.md .* the workflow that wrote it/),
    expect.stringMatching(/^Do not run the workflow .* the latest document .* Use as the checklist list.md.$/),
  ]);
  expect(result.warnings).toContain('Dropped a heading in the menu.');
});

test('{a|b} is the first path that exists', () => {
  expect(alternativePaths('{x}/{ {project-root}/a | b }.md')).toEqual(['{x}/{project-root}/a.md', '{x}/b.md']);
  expect(alternativePaths('{x}/a|b')).toEqual(['{x}/a|b']);
  expect(
    convert(agentWith('<item cmd="a" exec="{ours.md|bmad/ops/t.md}" data="{a|b}.csv">A</item>')).menu[0].prompt,
  ).toBe(
    'Read the first that exists of ours.md and {project-root}/_bmad/ops/t.md and follow it. Take this as its data: the first that exists of a.csv and b.csv',
  );
});

test("a web bundle's files are written out, and each that is not is named", () => {
  const { project, result, menu, written } = convert(`<agent-bundle>
  ${agentWith('<item cmd="go" workflow="bmad/ops/go/workflow.yaml">Go</item>')}
  <agent name="Other"></agent>
  <file id="bmad/ops/go/workflow.yaml" type="yaml"><![CDATA[name: go
  note: a ]]]]><![CDATA[> b <file id="x"></file>
  ]]></file>
  <file type="xml" id="bmad/task.xml"><task><file>a</file></task></file>
  <file id="../escape.md">no</file>
  <file id="BMAD/task.xml">other</file>
  <file id="cut.md"><![CDATA[never ends`);
  expect(written).toEqual(['bmad/ops/go/workflow.yaml', 'bmad/task.xml']);
  expect(project.read('converted/assets/bundle/bmad/ops/go/workflow.yaml')).toBe(
    'name: go\nnote: a ]]> b <file id="x"></file>\n',
  );
  expect(project.read('converted/assets/bundle/bmad/task.xml')).toBe('<task><file>a</file></task>\n');
  expect(menu[0].prompt).toContain('Read {skill-root}/assets/bundle/bmad/ops/go/workflow.yaml');
  expect(result.not_carried_over.map((what) => what.split(':')[0])).toEqual([
    'the agent Other',
    ...['../escape.md', 'BMAD/task.xml', 'cut.md'].map((id) => `the bundled file ${id}`),
  ]);
});

test('so are those of a version 4 bundle', () => {
  const file = (id, text) => `========== START: ${id} ==========\n${text}\n========== END: ${id} ==========\n`;
  const agent = '```yaml\nagent: { name: Rae }\ndependencies: { tasks: [go.md] }\n```';
  const { project, result } = convert(file('.core/agents/rae.md', agent) + file('.core/tasks/go.md', 'Go.'));
  expect(project.read('converted/assets/bundle/core/tasks/go.md')).toBe('Go.\n');
  expect(result.not_carried_over).toEqual([]);
});

const OLDER = {
  'ops/agents/rae.agent.yaml':
    'agent:\n  metadata: { name: Rae, title: Operator }\n  menu:\n    - { trigger: X, exec: "{project-root}/_bmad/ops/tasks/gone.md" }\n',
  'ops/workflows/plan/workflow.md': '---\nname: plan\ndescription: Plans a change\n---\nPlan.',
  'ops/workflows/audit/workflow.yaml':
    'name: audit\ninstructions: {installed_path}/steps.md\ntemplate: "{installed_path}/t.md"\n',
  'ops/workflows/audit/steps.md': 'Audit.',
};
const findingsOf = (report) => report.findings.map(({ rule, location }) => `${rule} ${location.file}:${location.line}`);

test('lint checks an older module, and new module writes the rows that it lacks', () => {
  const project = sandbox(OLDER);
  const missing = ['file-missing agents/rae.agent.yaml:4', 'file-missing workflows/audit/workflow.yaml:3'];
  const before = lint(project.path('ops'));
  expect(before.skills.map(({ name }) => name).sort()).toEqual([
    'bmad-ops-agent-rae',
    'bmad-ops-audit',
    'bmad-ops-plan',
  ]);
  expect(findingsOf(before)).toEqual([
    missing[0],
    'row-missing workflows/audit/workflow.yaml:1',
    missing[1],
    'row-missing workflows/plan/workflow.md:1',
  ]);

  const create = () => createModule(project.path('ops'), {}, () => {});
  const { approach, files_created } = create();
  expect([approach, ...files_created.map((file) => path.basename(file))]).toEqual([
    'older',
    'module.yaml',
    'module-help.csv',
  ]);
  expect(findingsOf(lint(project.path('ops')))).toEqual(missing);
  expect(create().status).toBe('unchanged');
});

test('a row that names its workflow only by its file is not written twice', () => {
  const table =
    'module,phase,name,code,workflow-file,command,description\nops,anytime,Plan,PL,_bmad/ops/workflows/plan/workflow.md,,Plans\n';
  const project = sandbox({ ...OLDER, 'ops/module.yaml': 'code: ops', 'ops/module-help.csv': table });
  createModule(project.path('ops/module.yaml'), {}, () => {});
  const added = project.read('ops/module-help.csv').replace(table, '');
  expect(added.match(/(?<=skill:)[\w-]+/g)).toEqual(['bmad-ops-audit', 'bmad-ops-agent-rae']);
});
