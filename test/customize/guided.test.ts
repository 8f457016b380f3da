import { expect, test } from 'vitest';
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
    await screen.answer(PICK, 'Up', 'Up');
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
