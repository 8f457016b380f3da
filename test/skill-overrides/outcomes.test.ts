import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { plannedProject } from '../install/planner.js';
import { skillText } from '../support/sandbox.js';
import { ADD, findings, keepEdits, replace, section, UPDATE, upstream } from './scenarios.js';
import { CHECK } from './support.js';

const [TEAM, USER, COPY] = ['_bmad/custom/check.toml', '_bmad/custom/check.user.toml', '.claude/skills/check/SKILL.md'];
const LOCK = '_bmad/bmad.lock';
const TESTS = replace('npm test', 'make check');

async function installed(files, text = CHECK) {
  const project = plannedProject({ 'up/check/SKILL.md': text, ...files });
  await project.play(ADD);
  return project;
}
const heldBy = ({ modules }) => modules[0].held;

test("a personal item that strands the team's is named by the run, by doctor and by --explain", async () => {
  const project = await installed({
    [TEAM]: section('Style', 'append', 'British.'),
    [USER]: replace('## Style', '## Tone'),
  });
  const named = {
    code: 'override-stranded',
    file: project.path(TEAM),
    message: expect.stringContaining('check.user.toml:1'),
  };
  expect(project.warnings).toMatchObject([named]);
  expect(findings(project)).toMatchObject([named]);
  expect(project.ok('resolve --skill check --explain').stdout).toMatch(/append = "British."\n +not applied: stranded/);
});

describe('an item whose text another one covers', () => {
  test.each([
    ["a section's with", TESTS + section('Check', 'with', 'All new.')],
    ["a parent section's with", section('Style', 'append', 'British.') + section('Check', 'with', 'All new.')],
    ['a replacement', TESTS + replace('make check', 'just test')],
    ['a key of the front matter', `${replace('a change', 'a patch')}[skill.front_matter]\ndescription = "Ours."`],
    ['a heading that is put above it', section('Style', 'append', 'British.') + section('Style', 'prepend', '## Tone')],
  ])('is named once, and then by doctor: %s', async (_, override) => {
    const project = await installed({ [TEAM]: override });
    await project.play(UPDATE);
    const named = [{ code: 'override-covered', file: project.path(TEAM), line: 1 }];
    expect([project.warnings, findings(project)]).toMatchObject([named, named]);
  });

  test('is not, if the other has the same words, or has its id', async () => {
    const project = await installed({
      [TEAM]: `${TESTS}id = "t"\n${section('Check', 'with', 'Only make check.')}id = "s"\n`,
      [USER]: `${section('Check', 'with', 'Mine: make check.')}id = "s"\n`,
    });
    expect([project.warnings, findings(project)]).toEqual([[], []]);
  });

  test('holds its module when the source moves the text under the other', async () => {
    const project = await installed({ [TEAM]: TESTS + section('Report', 'with', 'Be brief.') });
    const moved = `${CHECK.replace(', then run npm test', '')}- Run npm test.\n`;
    expect(heldBy(await project.play(upstream(moved), UPDATE))).toMatchObject({ code: 'override-covered', line: 1 });
    expect(project.read(COPY)).toContain('make check');
    expect(heldBy(await project.play({ ...UPDATE, force: true }, UPDATE))).toBeUndefined();
  });
});

test.each(['```\nnever closed', '<!-- never closed'])('an append that lands below %j is named', async (end) => {
  const project = await installed({ [TEAM]: '[skill]\nappend = ["Name the ticket."]' }, `${CHECK}\n${end}\n`);
  expect(project.warnings).toMatchObject([
    { code: 'override-covered', message: expect.stringContaining('never closed') },
  ]);
});

describe('an anchor inside a word', () => {
  test.each(['pnpm test:unit', 'npm tests', 'npm test:unit', 'npm test-all'])(
    'is stranded if it has become %s',
    async (now) => {
      const project = await installed({ [TEAM]: TESTS });
      const planned = await project.play(upstream(CHECK.replace('npm test', now)), UPDATE);
      expect(heldBy(planned).message).toContain('lies inside the word');
      await project.play({ ...UPDATE, force: true }, UPDATE);
      expect(project.read(COPY)).toContain(`run ${now}.`);
    },
  );

  test.each([
    ['npm test', 'pnpm test', true],
    ['plain', 'plainer', false],
  ])('is judged by the installed copy where the lock has no outcomes: %s', async (find, now, isHeld) => {
    const project = await installed({ [TEAM]: replace(find, 'ours') });
    const outcomes = /,\s*"outcomes": \{[^}]*\}/;
    expect(project.read(LOCK)).toMatch(outcomes);
    project.write({ [LOCK]: project.read(LOCK).replace(outcomes, '') });
    const planned = await project.play(upstream(CHECK.replace(find, now)), UPDATE);
    expect(Boolean(heldBy(planned))).toBe(isHeld);
  });

  test('goes on working if it always was', async () => {
    const project = await installed({ [TEAM]: replace('plain', 'clear') });
    const planned = await project.play(upstream(CHECK.replace('plainly', 'plainer words')), UPDATE);
    expect([project.read(COPY), planned.notes, project.warnings]).toEqual([expect.stringContaining('clearer'), [], []]);
  });
});

test('added text that comes to stand under another heading is named once', async () => {
  const project = await installed({ [TEAM]: '[skill]\nappend = ["- Say why."]' });
  const { notes } = await project.play(upstream(`${CHECK}\n## Never\n\n- Guess.\n`), UPDATE);
  expect(notes).toMatchObject([{ code: 'override-moved-text', message: expect.stringContaining('under "Never"') }]);
  expect((await project.play(UPDATE)).notes).toEqual([]);
});

test("a team's overlay folder that is a link is refused", async () => {
  const project = await installed({ 'private/key.md': 'A key.', [TEAM]: '' });
  fs.symlinkSync(project.path('private'), project.path('_bmad/custom/check'), 'junction');
  expect(heldBy(await project.play(UPDATE))).toMatchObject({ code: 'bad-overlay' });
  expect(project.files('.claude/skills/check')).toEqual(['SKILL.md']);
});

test.each([
  ['[skill]\nappend = ["never closed', 'bad-toml'],
  ['\uFEFF "skill" . append = [', 'bad-toml'],
  ['[agent]\n# skill = "x"\nrole = "never closed', undefined],
])('a file that does not parse holds its module only if it may hold rules: %j', async (text, code) => {
  const project = await installed({}, skillText('check'));
  expect(heldBy(await project.play(() => project.write({ [TEAM]: text }), UPDATE))?.code).toBe(code);
});

describe('a rename', () => {
  const RENAME = { ...ADD, renames: [['check', 'review']] };

  test('gives an overlay of SKILL.md the new name too', async () => {
    const project = await installed({ '_bmad/custom/check/SKILL.md': skillText('check', 'Ours.') });
    await project.play(RENAME, UPDATE);
    const renamed = skillText('check', 'Ours.').replace('name: check', 'name: review');
    expect([project.read('.claude/skills/review/SKILL.md'), project.read('_bmad/custom/review/SKILL.md')]).toEqual([
      renamed,
      renamed,
    ]);
  });

  test('that would strand an item says so', async () => {
    const project = await installed({ [TEAM]: replace('name: check\n', 'name: check\nmodel: big\n') });
    await expect(project.play(RENAME)).rejects.toThrow('check cannot be renamed: this override of review is stranded');
  });
});

test.each([
  ['UTF-16', Buffer.from(`\uFEFF${CHECK}`, 'utf16le'), 'is not UTF-8'],
  ['Windows-1252', Buffer.from(`${CHECK}\xe9`, 'latin1'), 'is not UTF-8'],
  ['CR line ends', CHECK.replaceAll('\n', '\r'), 'end in CR alone'],
])('a source in %s is named as the cause, and takes an overlay', async (_, bytes, cause) => {
  await expect(installed({ [TEAM]: section('Style', 'append', 'x') }, bytes)).rejects.toThrow(cause);
  expect((await installed({ '_bmad/custom/check/SKILL.md': skillText('check') }, bytes)).read(COPY)).toBe(
    skillText('check'),
  );
});

test('a heading is found in either Unicode form', async () => {
  const project = await installed({ [TEAM]: section('Cafe\u0301', 'append', 'Black.') }, `${CHECK}\n## Caf\u00e9\n`);
  expect(project.read(COPY)).toMatch(/\n\nBlack\.\n$/);
});

test.each([
  ['a byte-order mark', (text) => `\uFEFF${text}`],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['CR line ends', (text) => text.replaceAll('\n', '\r')],
])('a hand edit that is saved with %s gives the override of the edit alone', async (_, save) => {
  const project = await installed({});
  await keepEdits(project.write({ [COPY]: save(`${CHECK}- Say why.\n`) }));
  expect(project.read(TEAM)).toBe('[[skill.section]]\nid = "report"\nheading = "Report"\nappend = "- Say why."\n');
});

test('an editor that changes nothing gets a hint about --wait', async () => {
  const { stderr } = (await installed({})).ok('customize check --edit', {
    env: { VISUAL: `"${process.execPath}" -e 0` },
  });
  expect(stderr).toContain('--wait');
});
