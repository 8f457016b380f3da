import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';
import { projectWith, USER } from './fixtures.js';

const PICK = 'What do you want to change?';

test.runIf(HAS_TERMINAL)('the guided edit sets a value, adds an item and adds a menu entry', async () => {
  const project = projectWith();
  const screen = terminal(project, 'customize');
  await screen.answer('Which skill?');
  await screen.answer('Who is the change for?', 'Down');
  await screen.answer(PICK, 'Down');
  await screen.answer('agent.role', 'Owns it.');
  await screen.answer(PICK, 'Down', 'Down');
  await screen.answer('Add to agent.principles', 'Cite it.');
  for (const prompt of ['', 'List the risks.']) {
    await screen.answer(PICK, ...Array(7).fill('Up'));
    await screen.answer('code: a new one, or one of CP, EX', 'RC');
    await screen.answer('What does the item do?');
    await screen.answer('description', 'Risks');
    await screen.answer('prompt', prompt);
    await screen.sees('neither skill nor prompt');
  }
  await screen.answer(PICK, 'Up');
  expect(await screen.exitCode()).toBe(0);
  expect(screen.screen()).toContain('replaces defaults:5 "Plans the product."');
  expect(project.read(USER)).toMatchInlineSnapshot(`
    "[agent]
    role = "Owns it."
    principles = [
      "Cite it.",
    ]

    [[agent.menu]]
    code = "RC"
    description = "Risks"
    prompt = "List the risks."
    "
  `);
});

test.runIf(HAS_TERMINAL)('Ctrl-C writes nothing', async () => {
  const project = projectWith();
  const screen = terminal(project, 'customize pm --user');
  await screen.answer(PICK);
  await screen.answer('agent.icon', 'X');
  await screen.answer(PICK);
  await screen.sees('◆  agent.icon');
  screen.press('C-c');
  expect([await screen.exitCode(), project.exists(USER)]).toEqual([130, false]);
});

test.runIf(HAS_TERMINAL)('it offers the [skill] table for a skill that has no values of its own', async () => {
  const project = sandbox({ 'skills/check/SKILL.md': skillText('check', 'Run npm test.') });
  project.ok('add ./skills --no-core --tools claude-code');
  const screen = terminal(project, 'customize check');
  await screen.answer('Who is the change for?');
  await screen.answer(PICK, 'Down', 'Down', 'Down');
  await screen.answer('id', 'tests');
  await screen.answer('find', 'npm test');
  await screen.answer('with', 'make check');
  await screen.answer(PICK, 'Up');
  expect(await screen.exitCode()).toBe(0);
  expect(project.read('.claude/skills/check/SKILL.md')).toBe(skillText('check', 'Run make check.'));
});
