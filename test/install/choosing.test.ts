import { describe, expect, test } from 'vitest';
import { rowsOf } from '../../src/cli/wizard/picker-rows.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';
import { outline, plannedProject, skills } from './planner.js';

const page = (name, header, body = 'Text.') => `---\nname: ${name}\n${header}\n---\n\n${body}\n`;
const plugin = (name, description) => ({ name, description, source: `./${name}` });
const MARKET = {
  'market/.claude-plugin/marketplace.json': JSON.stringify({
    name: 'market',
    plugins: [
      plugin('audit', 'Finds faults'),
      plugin('writing', 'Writes pages'),
      { name: 'far', description: 'Reviews from afar', source: { source: 'github', repo: 'acme/far' } },
    ],
  }),
  'market/LICENSE': '\nMIT License\n\nText.\n',
  'market/audit/skills/scan/SKILL.md': page(
    'scan',
    'description: Reviews code\nallowed-tools: Read, Bash(git diff:*)',
    'Then use the `report` skill.\u001b[2J',
  ),
  'market/audit/skills/scan/scripts/run.py': 'print(1)\n',
  'market/audit/skills/report/SKILL.md': skillText('report', 'Use the `prose` skill.'),
  'market/audit/skills/fuzz/SKILL.md': skillText('fuzz'),
  'market/writing/skills/prose/SKILL.md': page('prose', 'description: Edits text\nlicense: CC-BY-SA-4.0'),
  'market/writing/skills/tables/SKILL.md': skillText('tables'),
  'own/peer-review/SKILL.md': skillText('peer-review'),
  'own/other/SKILL.md': skillText('other'),
};

test('--list --skill prints a skill from whichever source has it, and writes nothing', () => {
  const project = sandbox({ ...MARKET, 'market/audit/skills/scan/notes.md': 'Say\u{e0068}\u{e0069}.\n' });
  const { stdout, stderr } = project.ok('add ./own ./market --list --skill scan');
  expect(stdout).toMatch(
    /Then use the `report` skill.*Licence +MIT License\nallowed-tools +Read, Bash\(git diff:\*\)/s,
  );
  expect(stdout).toMatch(/May need +report\n.*Scripts:\n {2}scripts\/run.py\n\nOther files:\n {2}notes.md/s);
  expect([stdout.includes('\u001b'), stdout.includes('print(1)'), stderr.includes('notes.md:1')]).toEqual([
    false,
    false,
    true,
  ]);
  expect(project.ok('add ./market --list --skill scan --verbose').stdout).toContain('│ print(1)');
  expect(project.ok('add ./market --list --skill prose --json').json.shown).toMatchObject([
    { licence: 'CC-BY-SA-4.0' },
  ]);
  expect(project.bmad('add ./market --list --skill scam').stderr).toContain('Did you mean scan?');
  expect(project.exists('_bmad')).toBe(false);
});

test('--match looks at names and descriptions, in every source and in plugins that live elsewhere', () => {
  const project = sandbox(MARKET);
  const { modules, elsewhere } = project.ok('add ./market ./own --list --match REVIEW --json').json;
  expect([...modules.flatMap((module) => module.skills), ...elsewhere].map(({ name }) => name)).toEqual([
    'scan',
    'peer-review',
    'far',
  ]);
  expect(project.ok('add ./market --match pages').stdout).toMatch(/^writing .*\n +prose .*\n +tables .*\n$/);
  expect(project.ok('add ./market --list --match nothing').stdout).toBe('No name or description has "nothing".\n');
});

test('a request can pick apart from each of its sources', async () => {
  const project = plannedProject({ ...skills('one', 'x', 'y'), ...skills('two', 'z', 'w') });
  const { lock } = await project.play({ sources: ['./one', './two'], picks: [{ address: './one', skills: ['y'] }] });
  expect(outline(lock)).toEqual({ one: 'y', two: 'w z' });
});

describe.runIf(HAS_TERMINAL)('on a terminal', () => {
  test('a later add has the picker too, and offers what the picked skills need', async () => {
    const project = sandbox(MARKET);
    project.ok('add ./market --skill fuzz --no-core --tools claude-code');
    const screen = terminal(project, 'add ./market ./own');
    expect(await screen.sees('Space to select')).not.toContain('fuzz');
    screen.press('scan');
    await screen.sees('1 match');
    await screen.answer('Which skills? ./market', 'Space');
    expect(await screen.sees('prose, for report')).toContain('report, for scan');
    await screen.answer('These are named by what you chose');
    await screen.answer('Which skills? ./own', 'Down', 'Space');
    expect(await screen.sees('Go ahead')).toMatch(/Skills +report, scan, other, prose/);
    await screen.answer('Go ahead');
    expect(await screen.exitCode()).toBe(0);
    expect(outline(project.lock())).toEqual({ audit: 'fuzz report scan', writing: 'prose', own: 'other' });
  });

  test('what a skill that is named needs can be unticked', async () => {
    const project = sandbox(MARKET);
    project.ok('add ./own --no-core --tools claude-code');
    const screen = terminal(project, 'add ./market --skill scan');
    await screen.answer('These are named by what you chose', 'Down', 'Space');
    await screen.answer('Go ahead');
    expect([await screen.exitCode(), outline(project.lock())]).toEqual([
      0,
      { audit: 'report scan', own: 'other peer-review' },
    ]);
  });

  test('the wizard takes an address, lets a wrong one be corrected, and ticks Codex for an AGENTS.md', async () => {
    const project = sandbox({ ...MARKET, 'AGENTS.md': '', '.cursor/x': '' });
    const wizard = terminal(project, 'install --directory .');
    await wizard.answer('What do you want to install?', 'Down');
    await wizard.answer('Which address?', './mark');
    await wizard.answer('Which address?', 'et');
    await wizard.sees('Space to select');
    wizard.press('pages');
    await wizard.sees('1 match');
    await wizard.answer('Which skills?', 'Space');
    for (const question of ['What else', 'Which AI tools', 'Go ahead']) await wizard.answer(question);
    expect(await wizard.exitCode()).toBe(0);
    expect([outline(project.lock()), project.lock().tools]).toEqual([{ writing: 'prose tables' }, ['codex', 'cursor']]);
  });

  test('the wizard offers first what another installer left', async () => {
    const project = sandbox({
      ...skills('kit', 'notes'),
      '.claude/skills/notes/SKILL.md': skillText('notes', 'From kit.'),
      'skills-lock.json': JSON.stringify({ version: 1, skills: { notes: { source: './kit', sourceType: 'local' } } }),
    });
    const wizard = terminal(project, 'install');
    await wizard.sees('1 skill from npx skills');
    await wizard.answer('What do you want to install?');
    await wizard.answer('Go ahead');
    expect([await wizard.exitCode(), outline(project.lock())]).toEqual([0, { kit: 'notes' }]);
  });
});

test.runIf(HAS_TERMINAL)('the wizard follows a baseline', async () => {
  const project = sandbox();
  const house = project.at('../house').write(skills('kit', 'notes'));
  house.ok('add ./kit --no-core --tools claude-code');
  house.commit();
  const wizard = terminal(project, 'install --directory .');
  await wizard.answer('What do you want to install?', 'Down', 'Down');
  await wizard.answer('Which address?', house.url);
  await wizard.answer('Go ahead');
  expect([await wizard.exitCode(), project.exists('.claude/skills/notes/SKILL.md')]).toEqual([0, true]);
});

test('a plugin with no skills can be found and picked', () => {
  const plugins = [plugin('audit', ''), plugin('helpers', 'Reviews')];
  const project = sandbox({
    ...MARKET,
    'market/.claude-plugin/marketplace.json': JSON.stringify({ name: 'market', plugins }),
    'market/helpers/agents/critic.md': page('critic', 'description: Finds fault'),
  });
  const list = project.ok('add ./market --match reviews --json').json;
  expect(rowsOf(list, new Set()).map(({ label }) => label)).toEqual(['audit: scan', 'helpers: 1 subagent']);
});
