// Faults that an author makes in many wordings, and the nearest wordings that are no fault.
import { expect, test } from 'vitest';
import { lint } from '../../src/authoring/lint/lint.js';
import { createSkill, SKILL_TYPES } from '../../src/authoring/new/create-skill.js';
import { sandbox, skillText } from '../support/sandbox.js';

const rulesIn = (folder) => lint(folder, { strict: true }).findings.map(({ rule }) => rule);
const alone = (body, files = {}) =>
  rulesIn(sandbox({ 'demo/SKILL.md': skillText('demo', body), ...files }).path('demo'));
const inModule = (body, more = '') =>
  rulesIn(
    sandbox({
      'module.yaml': `code: acme\nname: Acme\ndescription: Tools\n${more}`,
      'module-help.csv': 'module,skill,menu-code,required\nAcme,demo,DE,false',
      'demo/SKILL.md': skillText('demo', body),
    }).root,
  );

test.each([
  ['Load `steps.md`.', 'file-missing'],
  ['1. Read steps.md in full and follow it.', 'file-missing'],
  ['When you begin, load `steps.md` for the details.', 'file-missing'],
  ['Invoke the `no-such-thing` skill.', 'skill-missing'],
  ['Then use the bmad-no-such skill to finish.', 'skill-missing'],
  ['Invoke `no-such-thing` with the draft in {project-root}.', 'skill-missing'],
  ['Run the skill `polish`.', 'skill-missing'],
  ['Write the plan to `~/notes/plan.md`.', 'path-outside'],
  ['Save it as $HOME/plan.md.', 'path-outside'],
  ['Append the result to /var/reports/out.json.', 'path-outside'],
  ['Save the report in `/home/user/report.md`.', 'path-outside'],
  ['Write `/company/shared/plan.md`.', 'path-outside'],
  ['```sh\ndate >> ~/notes/log.txt\n```', 'path-outside'],
  ['Write it to /Users/robin/plan.md.', 'path-absolute'],
])('%s is %s', (body, rule) => {
  expect([alone(body), inModule(body)]).toEqual([[rule], [rule]]);
});

test.each([
  'Read `CLAUDE.md`.',
  'Read `steps.md` in the run folder.',
  'Write the steps to `steps.md`.\n\nLater, load `steps.md`.',
  'The run leaves {output_folder}/steps.md.\n\nLoad `steps.md`.',
  'Invoke the `bmad-help` skill.',
  'Invoke the `other:review` skill.',
  'If it is installed, invoke the `no-such-thing` skill.',
  'Use the right skill for the job.',
  'Save the token in `~/.config/acme/token`, and the draft in /tmp/a/draft.md.',
  'Read `~/notes/plan.md`.',
  'Create a route at `/api/users/list`.',
])('no finding for %s', (body) => {
  expect([alone(body), inModule(body)]).toEqual([[], []]);
});

test('a skill beside this one, or in a module that it depends on, can be invoked', () => {
  const body = 'Invoke the `other-one` skill.';
  expect(alone(body, { 'other-one/SKILL.md': skillText('other-one') })).toEqual([]);
  expect(inModule(body, 'dependencies: [base]')).toEqual([]);
});

test.each([
  'Write in a {tone} tone.',
  'Use `{tone}`.',
  'Keep the tone {tone} throughout.',
  'If {tone} is formal, leave out the jokes.',
  '- Tone: {tone}',
])('in a module, %s needs a setting', (body) => {
  expect([inModule(body), inModule(body, 'tone:\n  default: plain'), alone(body)]).toEqual([
    ['variable-undefined'],
    [],
    [],
  ]);
});

test.each([
  'Ask which tone they want. Write in a {tone} tone.',
  'For each team, write to {team}.',
  'Write {output_folder}/{topic}.md.',
  'Reply with "Done with {topic}, thanks".',
])('in a module, %s has only blanks', (body) => {
  expect(inModule(body)).toEqual([]);
});

test.each([
  ['When done, go on to `03-publish.md`.', ['stage-missing']],
  ['When done, continue with 03-publish.', ['stage-missing']],
  ['When done, proceed to stage 3.', ['stage-missing']],
  ['When it is saved, set `stage: publish` and go on to `references/03-publish.md`.', ['file-missing']],
  ['When done, load `03-publish.md`.', ['file-missing']],
  ['Write the result to `03-report.md`. This is the last stage.', []],
  ['If there is a gap, go to `01-plan.md`. Otherwise this is the last stage.', []],
])('a last stage that says %s', (text, rules) => {
  const stages = {
    'demo/references/01-plan.md': 'When agreed, go on to `02-draft.md`.',
    'demo/references/02-draft.md': text,
  };
  expect(alone('Start at `references/01-plan.md`.', stages)).toEqual(rules);
});

test.each(SKILL_TYPES)('an untouched %s scaffold fails a strict lint, and for nothing else', (type) => {
  const { path } = createSkill('notes', { type, out: sandbox().root });
  expect([lint(path).status, lint(path, { strict: true }).status]).toEqual(['warning', 'fail']);
  expect([...new Set(rulesIn(path))]).toEqual(['scaffold-unedited']);
});
