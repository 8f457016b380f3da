import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { codeOf, draftOf } from './support.js';

const plan = (format = 'markdown') => `
template:
  id: plan
  output: { format: ${format}, title: "{{product}} plan" }
sections:
  - id: intro
    title: Intro
    instruction: Set the scene.
    elicit: true
    sections:
      - { id: goals, title: Goals, type: bullet-list, examples: [An example goal] }
      - { id: log, title: Log, type: table, columns: [Date, Note] }
  - id: mobile
    title: Mobile
    condition: The product has an app
    sections:
      - { id: stores, title: Stores }
  - id: epic
    title: "Epic {{epic_number}}: {{epic_title}}"
    repeatable: true
    template: "{{goal}}"
    sections:
      - id: story
        title: "Story {{epic_number}}.{{story_number}}"
        repeatable: true
        type: numbered-list
        prefix: FR
`;

async function writePlan(format) {
  const draft = await draftOf(plan(format), { vars: { product: 'Tide' } });
  await draft.fill('goals', 'Fast\nCheap');
  await draft.fill('log', 'May | a \\| b');
  await draft.skip('mobile');
  await draft.fill('epic.1', 'Book it.', { vars: { epic_title: 'Booking' }, repeat: true });
  await draft.fill('story.1.1', 'Search', { repeat: true });
  await draft.fill('story.1.2', 'Reserve\nCancel');
  await draft.fill('epic.2', undefined, { vars: { epic_title: 'Payment', goal: 'Pay for it.' } });
  await draft.fill('story', 'Charge');
  return draft.finish();
}

test('nested repeats and a condition become clean Markdown', async () => {
  expect(await writePlan('markdown')).toBe(`# Tide plan

## Intro

### Goals

- Fast
- Cheap

### Log

| Date | Note |
| --- | --- |
| May | a \\| b |

## Epic 1: Booking

Book it.

### Story 1.1

- FR1: Search

### Story 1.2

- FR2: Reserve
- FR3: Cancel

## Epic 2: Payment

Pay for it.

### Story 2.1

- FR4: Charge
`);
});

test.each([
  ['json', JSON.parse],
  ['yaml', parse],
])('the same document as %s', async (format, read) => {
  expect(read(await writePlan(format))).toEqual({
    title: 'Tide plan',
    intro: { goals: ['Fast', 'Cheap'], log: [{ Date: 'May', Note: 'a | b' }] },
    epic: [
      {
        title: 'Epic 1: Booking',
        text: 'Book it.',
        story: [
          { title: 'Story 1.1', text: ['FR1: Search'] },
          { title: 'Story 1.2', text: ['FR2: Reserve', 'FR3: Cancel'] },
        ],
      },
      { title: 'Epic 2: Payment', text: 'Pay for it.', story: [{ title: 'Story 2.1', text: ['FR4: Charge'] }] },
    ],
  });
});

test('next goes a top-level section at a time, and carries what the agent needs', async () => {
  const draft = await draftOf(plan());
  expect(draft.ids()).toEqual(['var:product', 'intro', 'goals', 'log']);
  await draft.fill('goals', 'Fast');
  expect(draft.next().slots[1]).toMatchObject({
    id: 'log',
    elicit: true,
    columns: ['Date', 'Note'],
    context: [{ name: 'instruction of intro', text: 'Set the scene.' }],
  });
  expect(draft.next().preview).toContain('- Fast\n\n### Log\n\n[to write: log]');
  await draft.fill('var:product', 'Tide');
  await draft.fill('log', 'May | Begun');
  expect(draft.next().slots).toMatchObject([{ id: 'mobile', type: 'decision', condition: 'The product has an app' }]);
  await draft.fill('mobile', 'yes');
  expect(draft.ids()).toEqual(['stores']);
  await draft.fill('stores', 'Both');
  expect(draft.ids()).toEqual(['epic.1:epic_title', 'epic.1', 'story.1.1']);
  expect(draft.next().slots[2].repeats).toEqual(['story.1', 'epic']);
  expect((await draft.problems())[0].message).toBe('3 slots are still open: epic.1:epic_title, epic.1, story.1.1');
  expect(draft.next().preview).toContain('## Mobile\n\n### Stores\n\nBoth');
});

test('text and heading variables can be revised', async () => {
  const draft = await draftOf('sections:\n  - { id: a, title: "On {{topic}}" }\n  - { id: b, title: "On {{topic}}" }');
  await draft.fill('a', 'Old', { vars: { topic: 'cats' } });
  await draft.fill('b', 'Other', { vars: { topic: 'mice' } });
  await draft.fill('a', 'New');
  await draft.fill('a:topic', 'dogs\nand wolves');
  expect(draft.next({ id: 'a' }).slots[0].text).toBe('New');
  expect(await draft.finish()).toBe('## On dogs and wolves\n\nNew\n\n## On mice\n\nOther\n');
});

test('a revised list keeps its ids, and a removed id is not handed on', async () => {
  const draft = await draftOf('sections:\n  - { id: a, prefix: FR }\n  - { id: b, prefix: FR }');
  await draft.fill('a', 'one\ntwo\nthree');
  await draft.fill('b', '1. four\n   - detail');
  await draft.fill('a', '- new\n- **FR3**: three, reworded\n- one');
  expect(await codeOf(draft.fill('b', 'FR3: taken'))).toBe('duplicate-id');
  expect(await draft.finish()).toBe(
    '- FR5: new\n- **FR3**: three, reworded\n- FR1: one\n\n1. FR4: four\n   - detail\n',
  );
});

test('a prefix may hold a variable, and each value counts on its own', async () => {
  const draft = await draftOf('sections: [{ id: a, repeatable: true, prefix: "{{area}}-" }]');
  expect(draft.next().slots[0].variables).toEqual(['area']);
  expect(await codeOf(draft.fill('a', 'one'))).toBe('missing-variable');
  await draft.fill('a', 'one\ntwo', { vars: { area: 'PAY' }, repeat: true });
  await draft.fill('a', 'three', { vars: { area: 'LOG' } });
  expect(await draft.finish()).toBe('- PAY-1: one\n- PAY-2: two\n- LOG-1: three\n');
});

test('--repeat on a filled copy adds one and replaces nothing, and the copies join into one list', async () => {
  const draft = await draftOf('sections:\n  - { id: step, title: Steps, repeatable: true, type: numbered-list }');
  await draft.fill('step', 'Wash');
  await draft.fill('step.1', 'Dry', { repeat: true });
  expect(await codeOf(draft.fill('step', 'Which?'))).toBe('ambiguous-slot');
  await draft.fill('step', undefined, { repeat: true });
  expect(draft.ids()).toEqual(['step.3']);
  await draft.skip('step');
  expect(await draft.finish()).toBe('## Steps\n\n1. Wash\n2. Dry\n');
});

test('a skipped section keeps its text, and a heading goes with its last subsection', async () => {
  const draft = await draftOf(`sections:
  - { id: a, title: A }
  - { id: b, title: B, sections: [{ id: c, title: C }] }
  - { id: d, title: D, required: true }`);
  await draft.fill('a', 'Kept');
  await draft.skip('a');
  expect(draft.next().preview).not.toContain('Kept');
  await draft.fill('a', undefined);
  await draft.skip('c');
  expect(await codeOf(draft.skip('d'))).toBe('required');
  await draft.fill('d', '## D\n\nNo second heading');
  expect(await draft.finish()).toBe('## A\n\nKept\n\n## D\n\nNo second heading\n');
});

test.each([
  ['type: checklist', 'a\nb', '- [ ] a\n- [ ] b'],
  ['type: bullet-list', 'Intro:\n\n* a', 'Intro:\n\n* a'],
  ['type: code-block, language: sh', 'ls', '```sh\nls\n```'],
  ['type: code-block', 'echo "```"', '````\necho "```"\n````'],
  ['type: mermaid, mermaid_type: sequence', 'A->>B: hi', '```mermaid\nsequenceDiagram\nA->>B: hi\n```'],
  ['type: mermaid, mermaid_type: graph', '```mermaid\ngraph LR\n```', '```mermaid\ngraph LR\n```'],
  ['columns: [A, B]', '| X |\n|---|\n| 1 |', '| X |\n|---|\n| 1 |'],
  [
    'columns: [Id, Risk], prefix: R',
    '| | Fire |\n| | Flood |',
    '| Id | Risk |\n| --- | --- |\n| R1 | Fire |\n| R2 | Flood |',
  ],
  ['type: hologram', 'as written', 'as written'],
])('%s shapes %j', async (keys, text, shaped) => {
  const draft = await draftOf(`sections: [{ id: a, ${keys} }]`);
  await draft.fill('a', text);
  expect(await draft.finish()).toBe(`${shaped}\n`);
});

test('a refused fill leaves the draft as it was', async () => {
  const draft = await draftOf(plan());
  await draft.fill('intro', 'A lead-in');
  const before = draft.read();
  expect(await codeOf(draft.fill('log', 'a | b | c'))).toBe('bad-row');
  expect(await codeOf(draft.fill('goals', ' \n'))).toBe('no-text');
  expect(await codeOf(draft.fill('intro', undefined))).toBe('no-text');
  expect(await codeOf(draft.fill('goals', 'x', { repeat: true }))).toBe('not-repeatable');
  await expect(draft.fill('gaols', 'x')).rejects.toMatchObject({ diagnostic: { hint: 'Did you mean goals?' } });
  expect(draft.read()).toBe(before);
});

test('sections with one id are told apart by their parents', async () => {
  const draft = await draftOf('sections:\n  - { id: a, sections: [{ id: x }] }\n  - { id: b, sections: [{ id: x }] }');
  expect(draft.ids({ all: true })).toEqual(['a/x', 'b/x']);
  expect(await codeOf(draft.fill('x', 'Which?'))).toBe('ambiguous-slot');
});

test('a choice in a title is asked for, and a loose key reaches the agent', async () => {
  const draft = await draftOf(`sections:
  - id: repo
    title: "Layout: {One|Many}"
    owner: architect
    type: choice-selector
    choices: [git, hg]
    items:
      - Docs [[LLM: tick if present]]`);
  expect(draft.next().slots).toMatchObject([
    { id: 'repo:one-many', choices: ['One', 'Many'] },
    { details: { owner: 'architect' }, template: '- Docs', instruction: 'At "- Docs": tick if present' },
  ]);
  await draft.fill('repo', 'svn', { vars: { 'one-many': 'One' } });
  expect(draft.warnings.map(({ code }) => code)).toEqual(['not-a-choice']);
  expect(await draft.finish()).toBe('## Layout: One\n\nsvn\n');
});

test('a template that spells out its record needs no sections', async () => {
  const draft = await draftOf(`template: { output: { format: json } }
schema: 1
gate: "{{verdict}}"
issues: []
examples: { one: not output }`);
  await draft.fill('var:verdict', 'no: "really"');
  expect(await codeOf(draft.fill('issues', '[unclosed'))).toBe('bad-yaml');
  await draft.fill('issues', '- id: 7');
  expect(JSON.parse(await draft.finish())).toEqual({ schema: 1, gate: 'no: "really"', issues: [{ id: 7 }] });
});
