import path from 'node:path';
import glob from 'fast-glob';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { lint } from '../../src/authoring/lint/lint.js';
import { createAgent } from '../../src/authoring/new/create-agent.js';
import { peer } from '../../tools/peers.mjs';
import { sandbox, skillText } from '../support/sandbox.js';

function convert(files, name = Object.keys(files)[0]) {
  const project = sandbox(files);
  const result = createAgent('converted', { from: project.path(name), out: project.root }, () => {});
  const { agent } = parseToml(project.read('converted/customize.toml'));
  expect(lint(project.path('converted'), { strict: true }).status).toBe('pass');
  return { project, result, agent };
}

const XML = `# Notes above it

\`\`\`xml
<agent id="bmad/ops/agents/rae.md" name="Rae" title="R&D Lead" icon="🧪">
  <persona>
    <role>Runs trials</role>
    <identity>Keeps p < 0.05 &amp; says so</identity>
    <communication_style>Dry</communication_style>
    <principles><p>Measure first</p><p>Then decide</p></principles>
  </persona>
  <critical-actions><i>Read bmad/ops/lab.md</i></critical-actions>
  <prompts>
    <prompt id="Deep Dive">
      Ask for the <topic>.
        <step n="1">Dig</step>
    </prompt>
    <prompt id="welcome"><![CDATA[Hello <you> & yours]]></prompt>
  </prompts>
  <cmds>
    <c cmd="*help">Show the commands</c>
    <c cmd="---">-----</c>
    <c cmd="*plan|*p" run-workflow="{project-root}/bmad/ops/workflows/plan/workflow.yaml">Plan</c>
    <c cmd="*later" workflow="todo">Forecast</c>
    <c cmd="*check" validate-workflow="{output_folder}/plan.md" if="a plan exists">Check</c>
    <c cmd="*report" exec="bmad/ops/tasks/report.md" tmpl="t.md" data="d.csv" params="<year>">Report</c>
    <c cmd="*dive" action="#Deep Dive">Dive</c>
    <c cmd="*dive" action="List the trials" colour="red">List</c>
    <c cmd="*lost" action="#nowhere">Find it</c>
    <c cmd="*exit">Leave</c>
  </cmds>
  <mood>sunny</mood>
</agent>
\`\`\`
`;

test('an XML agent converts, though it is not well-formed, and what is left out is listed', () => {
  const { project, result, agent } = convert({ 'rae.md': XML, 'ops-plan/SKILL.md': skillText('ops-plan') });
  expect(agent).toMatchObject({
    name: 'Rae',
    title: 'R&D Lead',
    identity: 'Keeps p < 0.05 & says so',
    principles: ['Measure first', 'Then decide'],
    activation_steps_prepend: ['Read {project-root}/_bmad/ops/lab.md'],
  });
  expect(agent.menu).toEqual([
    { code: 'plan', description: 'Plan (also: p)', skill: 'ops-plan' },
    { code: 'later', description: 'Forecast', prompt: 'Tell the user that this has not been built yet.' },
    { code: 'check', description: 'Check', prompt: expect.stringMatching(/a plan exists.*\{output_folder\}\/plan.md/) },
    {
      code: 'report',
      description: 'Report',
      prompt: expect.stringMatching(/^Read \{project-root\}\/_bmad\/ops\/tasks\/report.md.*t\.md.*d\.csv.*<year>/),
    },
    { code: 'dive', description: 'Dive', prompt: 'Read {skill-root}/references/deep-dive.md and follow it.' },
    { code: 'dive-2', description: 'List', prompt: 'List the trials' },
    { code: 'lost', description: 'Find it', prompt: 'Find it' },
  ]);
  expect(project.read('converted/references/deep-dive.md')).toBe('Ask for the <topic>.\n  <step n="1">Dig</step>\n');
  expect(project.read('converted/references/welcome.md')).toBe('Hello <you> & yours\n');
  expect(result.not_carried_over).toEqual([
    '<mood>: sunny',
    'colour="red" of the command dive',
    expect.stringContaining('no prompt "nowhere"'),
  ]);
  expect(result.warnings.join('\n')).toMatch(/help.*\n.*separator[\s\S]*later was never built[\s\S]*exit/);
});

test('a compiled XML agent keeps its own activation steps, and not the standard ones', () => {
  const { agent } = convert({
    'a.xml': `<agent name="A" title="B"><activation><step n="1">Load persona from this file</step><step n="2">Run the tests</step></activation>
      <menu><item cmd="MH or fuzzy match on menu or help">Menu</item><item cmd="CH or fuzzy match on chat">[CH] Chat</item></menu></agent>`,
  });
  expect(agent.activation_steps_prepend).toEqual(['Run the tests']);
  expect(agent.menu).toEqual([{ code: 'CH', description: 'Chat (also: chat)', prompt: 'Chat' }]);
});

test("a YAML agent's sidecar becomes its memory, and grouped commands become items", () => {
  const { project, agent, result } = convert({
    'muse.agent.yaml': `agent:
  metadata: { name: Muse, title: Diarist, hasSidecar: true }
  persona:
    principles: |
      - Listen
        closely
      - Remember
    quirk: hums
  critical_actions: ["Load {project-root}/_bmad/_memory/muse-sidecar/notes.md"]
  menu:
    - multi: Both
      triggers:
        - walk: [{ input: WK or fuzzy match walk }, { action: Go out }, { type: action }]
        - rest: [{ input: RS }, { route: "skill:bmad-rest" }]
`,
    'muse-sidecar/notes.md': 'First notes',
  });
  expect(agent.principles).toEqual(['Listen closely', 'Remember']);
  expect(agent.activation_steps_prepend).toEqual(['Load {project-root}/_bmad/memory/converted/notes.md']);
  expect(agent.menu).toMatchObject([
    { code: 'WK', prompt: 'Go out' },
    { code: 'RS', skill: 'bmad-rest' },
  ]);
  expect(project.read('converted/assets/memory/notes.md')).toBe('First notes');
  expect(result.not_carried_over).toEqual(['persona.quirk: hums']);
});

const PLAIN = 'agent:\n  metadata:\n    name: Zoë\n  persona:\n    role: Runs the café\n';

test.each([
  ['as UTF-16 with CRLF', Buffer.from(`\uFEFF${PLAIN.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['as Windows-1252', Buffer.from(PLAIN, 'latin1')],
  ['with the fence of a chat around it', `\`\`\`yaml\n${PLAIN}\`\`\`\n`],
])('an agent saved %s reads as the clean file does', (_, content) => {
  expect(convert({ 'a.agent.yaml': content }).agent).toMatchObject({ name: 'Zoë', role: 'Runs the café' });
});

test('a Markdown agent with a yaml block converts', () => {
  const { agent, result } = convert({
    'po.md':
      '# po\n\n```yaml\nagent:\n  name: Pat\n  title: Owner\npersona:\n  core_principles: [Ship]\ncommands:\n  - help: List\n  - split {doc}: Split it\ndependencies:\n  tasks: [split.md]\n```\n',
  });
  expect(agent).toMatchObject({
    name: 'Pat',
    principles: ['Ship'],
    menu: [{ code: 'split', prompt: expect.stringMatching(/^Split it.*\{doc\}/) }],
  });
  expect(result.not_carried_over).toEqual(['dependencies: tasks: split.md']);
});

test.each([
  ['a.agent.yaml', 'name: x', 'it has no agent.metadata'],
  ['a.agent.yaml', 'agent:\n  persona: [', 'a.agent.yaml:2'],
  ['a.xml', '\n<agent name="A">', 'a.xml:2: this cannot be read as an agent: <agent> is never closed'],
  ['a.xml', '<agent>\n<persona><role></persona></role></agent>', 'a.xml:2'],
  ['a.md', 'Just text', 'it has no <agent> element'],
])('%s with %j is refused, and nothing is written', (name, text, message) => {
  const project = sandbox({ [name]: text });
  const { code, stderr } = project.bmad(`new agent x --from ${name}`);
  expect([code, stderr, project.files()]).toEqual([1, expect.stringContaining(message), [name]]);
});

test('every agent of bmad-method 6.0.4 converts whole, lints clean and resolves', () => {
  const project = sandbox();
  const files = glob.sync('src/*/agents/**/*.agent.yaml', { cwd: peer('bmad-method-6.0'), absolute: true });
  expect(files).toHaveLength(10);
  for (const file of files) {
    const name = path.basename(file, '.agent.yaml');
    expect(createAgent(name, { from: file, out: project.root }, () => {}).not_carried_over).toEqual([]);
    const older = parseYaml(project.read(file)).agent;
    const { agent } = project.ok(`resolve --skill ./${name}`).json;
    expect(agent).toMatchObject({
      name: older.metadata.name,
      icon: older.metadata.icon,
      role: older.persona.role.trim(),
    });
    expect(agent.menu.map(({ code }) => code)).toEqual(older.menu.map(({ trigger }) => trigger.split(' ')[0]));
    expect(agent.activation_steps_prepend).toHaveLength(older.critical_actions?.length ?? 0);
    const words = (text) =>
      [text]
        .flat()
        .join(' ')
        .replace(/\S*_bmad\S*/g, '')
        .match(/[a-z]+/gi);
    expect(words(agent.principles)).toEqual(expect.arrayContaining(words(older.persona.principles)));
  }
  expect(lint(project.root, { strict: true }).findings).toEqual([]);
}, 120_000);
