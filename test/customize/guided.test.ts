import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';
import { projectWith, USER } from './fixtures.js';

const [FIRST, NEXT, KEEP] = ['How do you want to change', 'Anything else?', 'Keep this change?'];
const COPY = '.claude/skills/check/SKILL.md';
const NO_EDITOR = { env: { VISUAL: '', EDITOR: '' } };

function withCheck() {
  const text =
    '---\nname: check\ndescription: Reviews a change\n---\n\nRun npm test.\n\n## Style\n\nBe brief.\n\n## End\n\nStop.\n';
  const project = sandbox({ 'skills/check/SKILL.md': text, 'skills/other/SKILL.md': skillText('other') });
  project.ok('add ./skills --no-core --tools claude-code');
  return project;
}

describe.runIf(HAS_TERMINAL)('the guided edit', () => {
  test('sets a value, and keeps what was typed of a menu item that is refused', async () => {
    const project = projectWith();
    const screen = terminal(project, 'customize', NO_EDITOR);
    await screen.answer('Which skill?');
    await screen.answer('Who is the change for?', 'Down');
    await screen.answer(FIRST, 'Down', 'Down', 'Down');
    await screen.answer('agent.role', 'Owns it.');
    await screen.sees('replaces defaults:5 "Plans the product."');
    await screen.answer(KEEP);
    await screen.answer(NEXT, 'Up');
    await screen.answer('code: a new one, or one of CP, EX', 'RC');
    await screen.answer('What does the item do?');
    await screen.answer('description', 'Risks');
    await screen.answer('prompt');
    await screen.sees('neither skill nor prompt');
    for (const question of ['What now?', 'code', 'What does the item do?', 'description'])
      await screen.answer(question);
    await screen.answer('prompt', 'List the risks.');
    await screen.answer(KEEP);
    await screen.answer(NEXT);
    expect(await screen.exitCode()).toBe(0);
    expect(project.read(USER)).toBe(
      '[agent]\nrole = "Owns it."\n\n[[agent.menu]]\ncode = "RC"\ndescription = "Risks"\nprompt = "List the risks."\n',
    );
  });

  test("offers the skill's own headings, lines and description, shows each diff, and Ctrl-C keeps what was saved", async () => {
    const project = withCheck();
    const screen = terminal(project, 'customize check', NO_EDITOR);
    await screen.answer('Who is the change for?');
    await screen.sees('Change the description: Reviews a change');
    await screen.answer(FIRST);
    await screen.answer('Which section?');
    await screen.answer('Where does your text go?');
    await screen.answer('Your text', 'Be kind.');
    expect(await screen.sees(KEEP)).toMatch(/ Be brief.\n(.*\n)?│ +\+Be kind./);
    await screen.answer(KEEP);
    await screen.answer(NEXT, 'Up');
    await screen.answer('Description', ' by our rules');
    await screen.answer(KEEP);
    await screen.answer(NEXT, 'Up', 'Up', 'Up', 'Up');
    await screen.answer('Which line?');
    await screen.answer('Change line', 'BSpace', ' twice.');
    await screen.answer(KEEP);
    await screen.answer(NEXT, 'Up', 'Up');
    await screen.sees('◆  Your rule');
    screen.press('Never', 'C-c');
    expect(await screen.exitCode()).toBe(0);
    expect(project.read(COPY)).toMatch(
      /Reviews a change by our rules\n---\n\nRun npm test twice.\n\n## Style\n\nBe brief.\n\nBe kind.\n\n## End/,
    );
  });

  test('leads with the editor, opens it again on the same text, and keeps that text if it is not saved', async () => {
    const project = withCheck().write({ '../edit.sh': 'echo More. >> "$1"' });
    const before = project.snapshot();
    const screen = terminal(project, 'customize check', { env: { VISUAL: 'sh ../edit.sh' } });
    await screen.answer('Who is the change for?');
    await screen.answer(FIRST);
    await screen.answer(KEEP, 'Down');
    await screen.sees(`◆  ${KEEP}`);
    screen.press('C-c');
    expect([await screen.exitCode(), project.snapshot()]).toEqual([130, before]);
    const [, kept] = /Your text is kept in (.*)/.exec(screen.screen());
    expect(readFileSync(kept, 'utf8')).toMatch(/Stop.\nMore.\nMore.\n$/);
    rmSync(path.dirname(kept), { recursive: true });
  });
});
