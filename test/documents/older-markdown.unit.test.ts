import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseTemplate } from '../../src/method/documents/template/parse-template.js';
import { draftOf } from './support.js';

const PLAN = `# {{Project Name}} plan

[[LLM: Ask for the brief first.]]

## Goals

[[LLM: One line each.]]
@{example: - Halve the {wait}}

^^CONDITION: has_ui^^

## Screens

@{example}

## Not a heading
@{/example}

#### Colours: { Light, Dark }

^^/CONDITION: has_ui^^

## Epics

Each epic ships on its own.

<<REPEAT: epic>>

### Epic {{epic_number}}: {{epic_title}}

{{goal}} [[LLM: Two sentences.]]

<<REPEAT section="task" count="2-4">>
- {{task}}
  <</REPEAT>>

<</REPEAT>>

[[LLM: After the epics, apply advanced-elicitation.]]

## Buyers

### Buyer 1: {{buyer}}

<<REPEAT for each other buyer>>
`;
const start = (text, vars = {}) => draftOf(text, { name: 't.md', vars });
const problemsOf = (text) =>
  parseTemplate(text, 't.md').problems.map(({ level, line, message }) => `${level} ${line}: ${message}`);

test('older markup becomes instructions, examples, conditions and repeats', async () => {
  const draft = await start(PLAN, { project_name: 'Tide' });
  const slots = Object.fromEntries(draft.next({ all: true }).slots.map((slot) => [slot.id, slot]));
  expect(slots.goals).toMatchObject({
    instruction: 'One line each.',
    examples: ['- Halve the {wait}'],
    context: [{ text: 'Ask for the brief first.' }],
  });
  expect(slots.screens).toMatchObject({ condition: 'has_ui', examples: ['## Not a heading'] });
  expect(slots.epics).toMatchObject({ optional: true, elicit: true });
  expect(slots['task.1.1']).toMatchObject({ template: '- {{task}}', repeats: ['task.1', 'epic'] });
  expect(slots['task.1.1'].instruction).toContain('2-4 copies');

  await draft.fill('goals', '- Faster');
  await draft.fill('screens', 'yes');
  await draft.fill('colours:light-dark', 'Dark');
  await draft.fill('epic.1', 'Book.', { vars: { epic_title: 'Booking' } });
  await draft.fill('task.1.1', '- Search', { repeat: true });
  await draft.fill('task.1.2', '- Pay');
  await draft.fill('buyer-1.1', 'Sails.', { vars: { buyer: 'Ann' }, repeat: true });
  await draft.fill('buyer-1.2', 'Rows.', { vars: { buyer: 'Bo' } });
  expect((await draft.finish()).trim().split('\n\n')).toEqual([
    '# Tide plan',
    ...['## Goals', '- Faster', '## Screens', '#### Colours: Dark'],
    ...['## Epics', 'Each epic ships on its own.', '### Epic 1: Booking', 'Book.', '- Search\n- Pay'],
    ...['## Buyers', '### Buyer 1: Ann', 'Sails.', '### Buyer 2: Bo', 'Rows.'],
  ]);
});

test('a variable decides a condition', async () => {
  const draft = await start(PLAN, { project_name: 'Tide', has_ui: 'false' });
  expect(draft.ids({ all: true })).not.toContain('screens');
  expect(draft.next().preview).not.toContain('Screens');
});

test('markup in a fence stays with its form, and markup in backticks is text', async () => {
  const fence = '```yaml\n# a comment\n^^CONDITION: db^^\ndb: on\n^^/CONDITION^^\n```';
  const draft = await start(`# T\n\n## Use\n\nWrite \`<<REPEAT>>\`.\n\n## Set\n\n[[LLM: Fill it.]]\n\n${fence}`, {
    db: 'no',
  });
  expect(draft.next()).toMatchObject({
    slots: [{ id: 'set', template: '```yaml\n# a comment\n```' }],
    preview: expect.stringContaining('Write `<<REPEAT>>`.'),
  });
});

test("front matter is the document's own, unless it holds the template's settings", async () => {
  const own = await start('---\nowner: {{owner}}\n---\n# T\n\n## A\n\n[[LLM: Say.]]', { owner: 'Al' });
  await own.fill('a', 'Said.');
  expect(await own.finish()).toBe('---\nowner: Al\n---\n\n# T\n\n## A\n\nSaid.\n');
  expect(parseTemplate('---\ndefaultOutput: docs/{{n}}.md\n---\n# T\n\n## A', 't.md').template.filename).toBe(
    'docs/{{n}}.md',
  );
});

test.each([
  ['# T\n\n^^CONDITION: a^^\n## A', 'error 3: this ^^CONDITION^^ is never closed'],
  ['# T\n[[LLM: x]]\n<</REPEAT>>', 'error 3: <</REPEAT>> has no <<REPEAT>> before it'],
  [
    '# T\n[[LLM: x]]\n## A\n[[LLM: open\n## B\n[[LLM: y]]',
    'warning 4: [[LLM has no closing ]], so it ends at the next heading',
  ],
  ['# T\n<1, 1, 9>\n@{example: x}', 'error 3: @{example cannot stand in a template with bounded slots'],
])('the slip in %j is named', (text, problem) => {
  expect(problemsOf(text)).toEqual([problem]);
});

test('any valid mix of older markup can be filled to the end, and none of it reaches the document', async () => {
  const plain = fc.constantFrom(
    '## A',
    '### A',
    '## B: {{b}}',
    '# T',
    'Words.',
    '- {{x}}',
    '[[LLM: Do.]]',
    '@{example: e}',
    '@{example}\n## E\n@{/example}',
  );
  const { lines } = fc.letrec((tie) => ({
    lines: fc
      .array(fc.oneof({ maxDepth: 3 }, plain, plain, tie('block')), { maxLength: 4 })
      .map((list) => list.join('\n\n')),
    block: fc
      .tuple(fc.constantFrom(['^^CONDITION: c^^', '^^/CONDITION^^'], ['<<REPEAT: r>>', '<</REPEAT>>']), tie('lines'))
      .map(([[open, close], inside]) => `${open}\n${inside}\n${close}`),
  }));
  const check = async (text) => {
    const draft = await start(`[[LLM: Go.]]\n\n${text}`);
    await draft.fillAll(() => 'yes');
    expect(await draft.finish()).not.toMatch(/\^\^|<<|@\{|\[\[|\{\{|<!--|## E/);
  };
  await fc.assert(fc.asyncProperty(lines, check), { numRuns: 80 });
});
