import { expect, test } from 'vitest';
import { parseTemplate } from '../../src/method/documents/template/parse-template.js';
import { draftOf } from './support.js';

const template = (condition) => `variables: [{ name: phase }, { name: tags }, { name: goal }]
sections:
  - { id: always, title: Always }
  - { id: plan, title: Plan, condition: ${JSON.stringify(condition)} }
`;
const messages = (text, file = 't.yaml') => parseTemplate(text, file).problems.map(({ message }) => message);

test.each([
  ['phase == planning', { phase: 'planning' }, { phase: 'build' }],
  ['phase != planning', { phase: 'build' }, { phase: 'planning' }],
  ['phase in [idea, planning] and not goal', { phase: 'idea' }, { phase: 'build' }],
  ['tags contains web', { tags: 'web, api' }, { tags: 'api' }],
  ['web in tags', { tags: 'web, api' }, { tags: 'api' }],
  ['phase == goal', { phase: 'a', goal: 'a' }, { phase: 'goal' }],
  ['phase == wanted', { phase: 'a', wanted: 'a' }, { phase: 'wanted', wanted: 'a' }],
])('%s is evaluated', async (condition, holds, fails) => {
  const slots = async (vars) => (await draftOf(template(condition), { vars })).next({ all: true }).slots;
  expect((await slots(holds)).map(({ id, condition: asked }) => asked ?? id)).toEqual(['always', 'plan']);
  expect((await slots(fails)).map(({ id }) => id)).toEqual(['always']);
});

test('a block in Markdown is evaluated too', async () => {
  const text = '# T\n\n[[IF: phase == planning]]\nPlans.\n[[ELSE]]\nOther.\n[[ENDIF]]\n\n<1, 1, 90>\n';
  const draft = await draftOf(text, { name: 't.md', vars: { phase: 'planning' } });
  await draft.fillAll(() => 'Text.');
  expect(await draft.finish()).toBe('# T\n\nPlans.\n\nText.\n');
});

test('the check names a bare word and a comparison that cannot be read, and passes over prose', () => {
  expect(messages(template('phase == planning'))).toEqual([expect.stringContaining('planning is no variable')]);
  expect(messages(template('phase == early planning'))).toEqual([expect.stringContaining('cannot be evaluated')]);
  for (const fine of ["phase == 'planning'", 'phase == goal', 'Prices in euros', 'Project includes UI']) {
    expect(messages(template(fine))).toEqual([]);
  }
});

test('a draft of an earlier format keeps the section that the agent judged', async () => {
  const draft = await draftOf(template('phase == planning'), { vars: { phase: 'planning' } });
  await draft.fillAll(() => 'Kept.');
  draft.edit('draft_format: 3', 'draft_format: 1');
  draft.edit('phase: planning', 'phase: build');
  expect(await draft.finish()).toContain('## Plan\n\nKept.');
});
