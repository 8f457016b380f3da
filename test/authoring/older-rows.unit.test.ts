// What an older module's agents and help rows come to, read as an install reads them.
import { expect, test } from 'vitest';
import { lint } from '../../src/authoring/lint/lint.js';
import { parseHelpEntries } from '../../src/catalog/read-help-rows.js';
import { findModules } from '../../src/modules/find-modules.js';
import { loadModule } from '../../src/modules/load-module.js';
import { SourceFolder } from '../../src/modules/source-folder.js';
import { sandbox } from '../support/sandbox.js';

const HEADER =
  'module,phase,name,code,sequence,workflow-file,command,required,agent,options,description,output-location,outputs,';
const XML = '<agent name="Rae" title="Coach">\n<persona><role>Coaches</role></persona>\n</agent>';
const VERSION_4 = `# coach

\`\`\`yaml
agent:
  name: Rae
persona:
  role: Coaches
commands:
  - '*warm-up - Run the task warm-up.md'
dependencies:
  tasks: [warm-up.md]
\`\`\`

## Startup Context

Never shout.
`;

function load(files) {
  const { root } = sandbox({ 'module.yaml': 'code: fit\nname: Fit\ndescription: Training', ...files });
  const warnings = [];
  const warn = ({ message }) => warnings.push(message);
  const module = loadModule(findModules(SourceFolder.open(root), warn)[0], warn);
  return { ...module, root, warnings, names: module.skills.map(({ name }) => name) };
}

test.each([
  ['coach.xml', XML],
  ['coach.agent.xml', XML],
  ['coach/coach.md', `---\nname: coach\n---\n\n\`\`\`xml\n${XML}\n\`\`\`\n`],
  ['coach.md', VERSION_4],
  ['coach.md', VERSION_4.replaceAll('\n', ' \r\n')],
  ['coach.yaml', 'agent:\n  metadata: { name: Rae }\n  persona: { role: Coaches }'],
])('agents/%s becomes a skill', (file, text) => {
  const { skills, root, warnings } = load({ [`agents/${file}`]: text });
  expect(skills.map(({ name, agent }) => [name, agent.get('role')])).toEqual([['bmad-fit-agent-coach', 'Coaches']]);
  expect([warnings, lint(root).skills.length]).toEqual([[], 1]);
});

test('a version 4 agent keeps its commands, its closing text and the way to its tasks', () => {
  const [{ agent, files }] = load({ 'agents/coach.md': VERSION_4 }).skills;
  expect(Object.fromEntries(agent.get('menu')[0])).toMatchObject({
    code: 'warm-up',
    prompt: 'Run the task warm-up.md',
  });
  expect(files.get('SKILL.md').text).toMatch(/Never shout\..*\{project-root\}\/_bmad\/fit\//s);
});

test('notes, subagents and compiled copies are no agents, and a broken one is named', () => {
  const { names, warnings } = load({
    'agents/coach.agent.yaml': 'agent:\n  metadata: { name: Rae }',
    'agents/coach.md': XML,
    'agents/coach-sidecar/old.md': XML,
    'agents/README.md': XML,
    'agents/reviewer.md': '---\nname: reviewer\ndescription: Reviews\n---\nAsk the <agent> first.',
    'agents/broken.xml': '<agent name="B">',
  });
  expect([names, warnings]).toEqual([['bmad-fit-agent-coach'], [expect.stringContaining('never closed')]]);
});

test('each row leads to a skill with a valid name', () => {
  const rows = [
    'fit,anytime,Chat,CH,,,fit_chat,false,coach,,Talks,,,',
    'fit,anytime,Cheer,CE,,,,false,Rae,,Cheers,,,',
    'fit,anytime,Advise,AD,,_bmad/fit/agents/coach.xml,fit_advise,false,,,Advises,,,',
    'fit,anytime,Quiz,QU,,,fit_quiz_time,false,,,Asks,,,',
    'fit,phase-1,Check In,CI,10,_bmad/fit/workflows/daily/workflow.md,fit_check_in,false,coach,,Checks,,,',
  ];
  const { helpRows, renamed, root } = load({
    'agents/coach.xml': XML,
    'workflows/daily/workflow.md': 'Ask.',
    'workflows/quiz-time/workflow.md': 'Ask.',
    'module-help.csv': [HEADER, ...rows].join('\n'),
  });
  expect(helpRows.map(({ skill, action }) => `${skill} ${action}`.trim())).toEqual([
    'bmad-fit-agent-coach CH',
    'bmad-fit-agent-coach CE',
    'bmad-fit-agent-coach AD',
    'bmad-fit-quiz-time',
    'fit-check-in',
  ]);
  expect(renamed).toEqual([{ from: 'fit_check_in', to: 'fit-check-in' }]);
  expect(lint(root).findings).toEqual([]);
});

test.each([
  ['fit,anytime,Chat,CH,,fit_chat,false,coach,,Talks,,,', { workflowFile: '', agent: 'coach', sequence: 0 }],
  ['fit,phase-1,Chat,CH,a/workflow.md,fit_chat,false,,,Talks,,,', { workflowFile: 'a/workflow.md', sequence: 0 }],
  ['fit,phase-1,Chat,CH,20,fit_chat,false,,,Talks,,,', { workflowFile: '', sequence: 20 }],
])('a cell that is missing from %s is found by the look of the others', (line, expected) => {
  expect(parseHelpEntries(`${HEADER}\n${line}`, 'f', ({ message }) => expect.fail(message))).toMatchObject([
    { ...expected, realigned: true, row: { skill: 'fit_chat', description: 'Talks' } },
  ]);
});

test('a row that cannot be mended is told what it lacks, though its closing comma makes up the count', () => {
  const messages = [];
  parseHelpEntries(`${HEADER}\nfit,anytime,Chat,,,fit_chat,false,,,Talks,,,`, 'f', ({ message }) =>
    messages.push(message),
  );
  expect(messages).toEqual([expect.stringContaining('lacks a cell before its "required" cell')]);
});
