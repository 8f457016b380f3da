import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const WORKFLOW = `name: audit
config_source: "{project-root}/bmad/ops/config.yaml"
reports: "{config_source}:reports"
language: "{config_source}:communication_language"
owner: "{config_source}:owner"
date: system-generated
installed_path: {project-root}/bmad/ops/workflows/elsewhere
instructions: "{installed_path}/steps.xml"
template: false
validation: "{installed_path}/gone.md"
variables:
  rules: "{ {project-root}/rules.md | {installed_path}/rules.md }"
  topic: ""
loop: "{loop}/x"
default_output_file: "{project-root}/{reports}/{{topic}}-{date}.md"
input_file_patterns:
  prd: { whole: "{reports}/*prd*.md", sharded: "{reports}/*prd*/*.md", load_strategy: SELECTIVE_LOAD }
`;

test('activate resolves a wrapped workflow.yaml, with no older core', () => {
  const project = sandbox({ 'out/prd.md': '# PRD' });
  const source = project.at('../ops').write({
    'module.yaml': 'code: ops\nreports: { prompt: Where?, default: out, result: "{project-root}/{value}" }',
    'workflows/audit/workflow.yaml': WORKFLOW,
    'workflows/audit/steps.xml': '<workflow/>',
    'workflows/audit/rules.md': 'Rules',
    'workflows/inner/workflow.yaml': 'name: inner',
    'workflows/inner/instructions.md': 'Inner',
  });
  project.ok(['install', '--custom-source', source.root, '--tools', 'claude-code', '--yes']);
  project.write({ '_bmad/custom/config.toml': '[core]\ncommunication_language = "Dutch"' });
  const at = (file) => project.path(file).replaceAll('\\', '/');
  const activate = (...flags) => project.runtime(['activate', '--skill', 'bmad-ops-audit', ...flags]).json;

  const { definition, warnings } = activate();
  const { date } = definition.variables;
  expect(date).toMatch(/^\d{4}-\d\d-\d\d$/);
  expect(definition).toEqual({
    file: at('_bmad/ops/workflows/audit/workflow.yaml'),
    instructions: at('_bmad/ops/workflows/audit/steps.xml'),
    variables: {
      ...{ date, reports: at('out'), language: 'Dutch', owner: '{{owner}}', topic: '', loop: '{loop}/x' },
      installed_path: at('_bmad/ops/workflows/audit'),
      rules: at('_bmad/ops/workflows/audit/rules.md'),
      default_output_file: at(`out/{{topic}}-${date}.md`),
    },
    inputs: [expect.objectContaining({ id: 'prd', files: [{ path: project.path('out/prd.md'), size: 5 }] })],
  });
  expect(warnings.map(({ code }) => code).sort()).toEqual(['file-missing', 'unknown-key']);
  expect(activate('--var', 'topic=tax').definition.variables.default_output_file).toBe(at(`out/tax-${date}.md`));
  expect(activate('--var', 'workflow_yaml=bmad/ops/workflows/inner/workflow.yaml').definition.instructions).toBe(
    at('_bmad/ops/workflows/inner/instructions.md'),
  );
  expect(project.read('.claude/skills/bmad-ops-audit/references/older-workflow.md')).toContain('<template-output>');
});
