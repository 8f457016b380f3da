import { expect, test } from 'vitest';
import { parseAnswers } from '../../src/method/documents/read-answers.js';
import { parseTemplate } from '../../src/method/documents/template/parse-template.js';
import { codeOf, draftOf } from './support.js';

const problemsOf = (text, file = 't.yaml') =>
  parseTemplate(text, file).problems.map(({ level, line, message }) => `${level} ${line}: ${message}`);
const INSTRUCTION = '[[LLM: Write for {{who}}[[IF: short]], briefly[[ELSE]], in full[[ENDIF]].]]';

test('blocks and variables inside an instruction are evaluated, in each dialect', async () => {
  const told = async (text, name) =>
    JSON.stringify((await draftOf(text, { name, vars: { who: 'Al', short: 'no' } })).next().slots);
  expect(await told(`sections: [{ id: a, content: "${INSTRUCTION}" }]`, 't.yaml')).toContain('Write for Al, in full.');
  expect(await told(`# T\n\n${INSTRUCTION}\n\n<1, 1, 9>`, 't.md')).toContain('Write for Al, in full.');
  expect(await told(`# T\n\n## A\n\n${INSTRUCTION}`, 't.md')).toContain('Write for Al, in full.');
});

test('a block in a Markdown template holds its slots and instructions', async () => {
  const text = '# T\n\n[[IF: pro]]\n[[LLM: Sell.]]<1, 1, 9>\n[[ELSE]]\nFree: <1, 1, 9>\n[[ENDIF]]\n';
  const draft = await draftOf(text, { name: 't.md' });
  await draft.fill('var:pro', 'no');
  expect(draft.next().slots).toMatchObject([{ id: 'slot-2', instruction: expect.not.stringContaining('Sell') }]);
  await draft.fill('slot-2', 'all');
  expect(await draft.finish()).toBe('# T\n\nFree: all\n');
});

test('metadata decides conditions, and never fills a token of the text by its bare name', async () => {
  const text = `metadata: { tier: pro, author: Template author }
sections:
  - { id: a, condition: "tier == 'pro'", content: "{{metadata.tier}} by {{author}}" }
  - { id: b, condition: "metadata.tier == 'free'" }`;
  expect((await draftOf(text)).next({ all: true })).toMatchObject({
    slots: [{ id: 'var:author' }],
    preview: 'pro by {{author}}',
  });
  expect((await draftOf(text, { vars: { tier: 'free' } })).next().preview).toBe('');
});

test('a context_required block has a name on each line', async () => {
  const draft = await draftOf('sections:\n- id: a\n  context_required: |\n    - b\n    - the budget\n- id: b');
  expect(draft.ids()).toEqual(['b']);
  await draft.fill('b', 'Bee');
  expect(draft.next().slots[0].context).toMatchObject([{ name: 'b', text: 'Bee' }, { name: 'the budget' }]);
});

test('every key is used, passed to the agent, or warned of', async () => {
  const text = `template:
  description: For the board
  output: { filname: a.md, options: { sort_keys: true, heading_style: fancy } }
agent_config: { editable: [a] }
varables: []
variables: [{ name: v, enum: [x] }]
sections:
  - { id: a, instruction: One, instructions: Two, loop_var: x }
  - { id: b, mermaid_type: sequnce }
validation: { required: [a] }`;
  expect(problemsOf(text).sort()).toEqual([
    'warning 10: the key "required" has no effect here',
    'warning 3: the key "filname" has no effect here',
    'warning 3: the key "sort_keys" has no effect here',
    'warning 3: the style "fancy" is not known, so it is not applied',
    'warning 5: the key "varables" is not known',
    'warning 6: the key "enum" has no effect here',
    'warning 8: the key "instructions" has no effect here',
    'warning 8: the key "loop_var" has no effect here',
    'warning 9: the mermaid_type "sequnce" is not known, so the diagram is not checked',
  ]);
  expect((await draftOf(text)).next().slots[0].context[0].text).toMatch(/agent_config:.*description: For the board/s);
});

test('a slot under a heading that is a slot has the written heading as its title', async () => {
  const draft = await draftOf('# T\n\n## On <1, 5, 30> for {{who}}\n\n<2, 1, 9>', {
    name: 't.md',
    vars: { who: 'Al' },
  });
  expect(draft.next().slots[0].title).toBe('On [to write: slot-1] for Al');
  await draft.fill('slot-1', 'Sailing');
  expect(draft.next().slots).toMatchObject([{ id: 'slot-2', title: 'On Sailing for Al' }]);
});

test.each(['<1, 50>', '<1 5 30>', '<1; 5; 30>', '<1, 5, 30'])('%s is a malformed slot', (slot) => {
  expect(problemsOf(`# T\n\n<1, 1, 9> in <5 ms, and >\n\n${slot}\n`, 't.md')).toEqual([
    `error 5: ${slot} is not a slot`,
  ]);
});

test('a # in an answer is text, and one that is read as a comment is warned of', () => {
  const warnings = [];
  const text =
    'a: Fix issue #42 first\nb:\n  text: 1.10 #1\n  vars:\n    n: PR #7\nc: Item # 4\nd:\n  skip: true # later\n';
  expect(parseAnswers(text, 'a.yaml', (warning) => warnings.push(warning))).toMatchObject([
    { text: 'Fix issue #42 first' },
    { text: '1.10 #1', vars: new Map([['n', 'PR #7']]) },
    { text: 'Item' },
    { skip: true },
  ]);
  expect(warnings).toMatchObject([{ line: 6, message: '"# 4" is read as a comment' }]);
});

test('a table takes no prose, and a diagram must be of its kind', async () => {
  const draft = await draftOf(`sections:
  - { id: two, columns: [A, B] }
  - { id: one, columns: [A] }
  - { id: free, type: table }
  - { id: calls, mermaid_type: sequence }`);
  const refused = [
    ['two', 'Only words.'],
    ['free', 'a | b'],
    ['calls', 'graph TD\na --> b'],
    ['calls', '```mermaid\npie\n```'],
    ['calls', 'Words.'],
  ];
  const codes = [];
  for (const [id, text] of refused) codes.push(await codeOf(draft.fill(id, text)));
  expect(codes).toEqual(['bad-row', 'bad-row', 'bad-diagram', 'bad-diagram', 'bad-diagram']);
  await draft.fill('two', 'Words.\n\na | b');
  await draft.fill('one', 'x\ny');
  await draft.skip('free');
  await draft.fill('calls', '%% who asks\nsequenceDiagram\nA->>B: hi');
  await draft.fill('calls', 'participant A\nA->>B: hi');
  expect(await draft.finish()).toBe(
    'Words.\n\n| A | B |\n| --- | --- |\n| a | b |\n\n| A |\n| --- |\n| x |\n| y |\n\n```mermaid\nsequenceDiagram\nparticipant A\nA->>B: hi\n```\n',
  );
});
