import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { codeOf, draftOf } from './support.js';

const report = (format) => `
template: { id: report, output: { format: ${format}, title: "{{client.name}} report" } }
variables:
  - { name: client, type: object, required: true }
  - { name: tier, default: free }
  - { name: seats, type: number }
  - { name: audit, type: boolean }
load_external: data/teams.yaml
sections:
  - id: terms
    title: Terms
    content: |
      For {{client.sites[0]}}, care of {{owner || 'nobody'}}.
      [[IF: tier == 'pro']]
      Pro.
      [[IF: seats > 10]]
      Many seats.
      [[ELSE]]
      Few seats.
      [[ENDIF]]
      [[ELSEIF: tier == 'free']]
      Free.
      [[ENDIF]]

      [[LLM: Sum up for {{client.name}}.]]

      Signed.
  - { id: audit, title: Audit, condition: audit }
  - { id: extras, title: Extras, include_if_any: [audit, "seats >= 5"], content: "As said: {{ref:note}}" }
  - id: teams
    title: Teams
    repeat_for: teams
    loop_var: team
    repeat_template:
      title: "{{index}}. {{team.name}}"
      subsections:
        - { id: people, repeat_for: "{{team.people}}", loop_var: person, repeat_template: "- {{person}} of {{team.name}}" }
        - { id: night, content: On call., condition: team.night }
  - { id: note, title: Note, instruction: One line. }
`;
const files = {
  'data/teams.yaml': 'teams:\n  - { name: Red, people: [Al, Bo], night: true }\n  - { name: Blue, people: [] }',
};
const vars = { client: '{"name": "Acme", "sites": ["Oslo"]}', tier: 'pro', seats: '12' };

async function writeReport(format) {
  const draft = await draftOf(report(format), { vars, files });
  expect(draft.next({ all: true }).slots).toMatchObject([
    { id: 'terms', instruction: 'Sum up for Acme.' },
    { id: 'note' },
  ]);
  await draft.fill('terms', 'All good.');
  await draft.fill('note', 'First');
  await draft.fill('note', 'Revised');
  return draft.finish();
}

test('variables, nested conditions, refs and nested loops over a data file', async () => {
  expect(await writeReport('markdown')).toBe(`# Acme report

## Terms

For Oslo, care of nobody.
Pro.
Many seats.

All good.

Signed.

## Extras

As said: Revised

## Teams

### 1. Red

- Al of Red
- Bo of Red

On call.

### 2. Blue

## Note

Revised
`);
});

test.each([
  ['json', JSON.parse],
  ['yaml', parse],
])('the same as %s', async (format, read) => {
  expect(read(await writeReport(format))).toEqual({
    title: 'Acme report',
    terms: 'For Oslo, care of nobody.\nPro.\nMany seats.\n\nAll good.\n\nSigned.',
    extras: 'As said: Revised',
    teams: [
      { title: '1. Red', people: ['- Al of Red', '- Bo of Red'], night: 'On call.' },
      { title: '2. Blue', people: [] },
    ],
    note: 'Revised',
  });
});

test.each([
  ['n > 9', true],
  ['n <= 9 || word != "hi"', false],
  ['not (n == 10) or flag', false],
  ["'a' in list and list.length == 2", true],
  ["list.includes('c')", false],
  ["word in ['hi', 'ho']", true],
  ['{{flag}} === false', true],
  ['unset', false],
  ["'Zoe\u0308' == 'Zo\u00eb'", true],
  ['n == 10 or never_heard_of', true],
  ['word.constructor', false],
])('the condition %s is %s', async (condition, holds) => {
  const template = `variables: [{ name: unset }]\nsections:\n  - id: a\n    content: |\n      [[IF: ${condition}]]yes[[ELSE]]no[[ENDIF]]`;
  const draft = await draftOf(template, { vars: { n: '10', word: 'hi', flag: 'false', list: ['a', 'b'] } });
  expect(await draft.finish()).toBe(holds ? 'yes\n' : 'no\n');
});

test('what cannot be decided goes to the agent, and code is only prose', async () => {
  const draft = await draftOf(`sections:
  - id: a
    content: "[[IF: the user is new]]Welcome, {{who}}.[[ELSE]]Back.[[ENDIF]] [[IF: plan == 'x']]X[[ENDIF]]"
  - { id: b, title: B, condition: "process.exit(1)" }
  - { id: c, content: "Risk: {{high|low}}" }`);
  expect(draft.next({ all: true }).slots).toMatchObject([
    { id: 'a:if-the-user-is-new', choices: ['yes', 'no'] },
    { id: 'var:plan' },
    { id: 'b', condition: 'process.exit(1)' },
    { id: 'c', template: 'Risk: {{high|low}}' },
  ]);
  await draft.fill('a:if-the-user-is-new', 'yes');
  await draft.fill('var:who', 'Al');
  await draft.fill('var:plan', 'x');
  await draft.skip('b');
  await draft.fill('c', 'Risk: low');
  expect(await draft.finish()).toBe('Welcome, Al. X\n\nRisk: low\n');
});

test('a variable given later opens the section that depends on it', async () => {
  const draft = await draftOf(
    'variables: [{ name: eu, type: boolean }]\nsections: [{ id: law, condition: eu }, { id: end }]',
  );
  expect(await codeOf(draft.fill('law', 'GDPR'))).toBe('condition-false');
  await draft.fill('var:eu', 'yes');
  expect(draft.ids()).toEqual(['law']);
});

test('a section waits for those that it is written from, and gets their text', async () => {
  const draft = await draftOf('sections: [{ id: summary, context_required: [body, voice] }, { id: body }]', {
    files: { '_bmad/custom/contexts/voice.md': 'Be plain.' },
  });
  expect(draft.ids()).toEqual(['body']);
  await draft.fill('body', 'The facts');
  expect(draft.next().slots[0].context).toEqual([
    { name: 'body', text: 'The facts' },
    { name: 'voice', text: 'Be plain.' },
  ]);
});

test('finish checks the rules, hand edits included, and changes nothing while one fails', async () => {
  const draft = await draftOf(`variables: [{ name: owner }, { name: spare, required: false }]
sections:
  - { id: a, title: A }
  - { id: b, title: B, content: "[[LLM: Say more.]]" }
  - { id: c, title: C, template: "By {{author}}" }
validation:
  required_sections: [a]
  completeness_checks: [all_variables_defined, no_empty_sections]
  rules:
    - { type: section_length, section: a, min: 3, max: 5 }
    - { type: required_variable, variable: budget, severity: warning, message: Finance asks }`);
  await expect(draft.fill('a', 'Too long')).rejects.toThrow('has 8 characters, 3 over the maximum of 5');
  expect(await codeOf(draft.skip('a'))).toBe('required');
  await draft.fill('a', 'Fits');
  await draft.fill('b', '');
  await draft.fill('c', 'By {{author}}');
  draft.edit('Fits', 'F');
  const before = draft.read();
  expect((await draft.problems()).map(({ level, message }) => `${level}: ${message}`)).toEqual([
    'error: the variable owner has no value',
    'error: "c" still holds {{author}} from its template',
    'error: "b" is empty',
    'error: "a" has 1 character, 2 under the minimum of 3',
    'warning: the variable budget has no value (Finance asks)',
  ]);
  expect(draft.read()).toBe(before);
  await draft.fill('a', 'Fits', { vars: { owner: 'Al' } });
  await draft.fill('c', 'By Al');
  await draft.skip('b');
  expect(await draft.finish()).toBe('## A\n\nFits\n\n## C\n\nBy Al\n');
});

test('a missing or mistyped variable stops the start', async () => {
  await expect(draftOf(report('json'), { files })).rejects.toMatchObject({
    diagnostic: { code: 'missing-variable', line: 4, message: 'this template needs a value for client' },
  });
  expect(await codeOf(draftOf(report('json'), { files, vars: { ...vars, seats: 'many' } }))).toBe('bad-variable');
});

test.each([
  ['rows.csv', 'Name;Age\r\nAl;3\r\n'],
  ['rows.csv', 'NAME\nAl\n'],
  ['rows.json', '[{"Name": "Al"}]'],
])('%s is a list to repeat for', async (name, data) => {
  const template = `sections: [{ id: a, load_external: ${name}, repeat_for: rows, repeat_template: "Hi {{item.Name}}" }]`;
  expect(await (await draftOf(template, { files: { [name]: data } })).finish()).toBe('Hi Al\n');
});

test('a data file outside the project is refused, also when a variable leads there', async () => {
  const files = { '../secret.yaml': 'key: 1' };
  for (const path of ['../secret.yaml', '{{folder}}/secret.yaml']) {
    const started = draftOf(`sections:\n  - id: a\n    load_external: "${path}"`, { files, vars: { folder: '..' } });
    await expect(started).rejects.toMatchObject({ diagnostic: { code: 'outside-project', line: 3 } });
  }
});
