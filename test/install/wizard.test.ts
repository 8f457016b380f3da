import { describe, expect, test } from 'vitest';
import { moduleFiles } from '../support/modules.js';
import { sandbox } from '../support/sandbox.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';

async function acceptDefaults(wizard) {
  for (;;) {
    const question = /◆ {2}(.*)/.exec(await wizard.sees('◆  '))[1];
    if (question.startsWith('Go ahead')) return;
    await wizard.answer(question);
  }
}

describe.runIf(HAS_TERMINAL)('the wizard', () => {
  test('makes a first install, with the detected tool ticked', async () => {
    const project = sandbox({ '.cursor/settings.json': '{}' });
    const wizard = terminal(project, 'install');
    await wizard.answer('What do you want to install?');
    await wizard.answer('Which folder');
    await wizard.answer('Which modules');
    await wizard.answer('Which AI tools');
    await wizard.answer('Use these settings', 'Down');
    await wizard.answer('What should agents call you', 'Robin');
    await wizard.answer('Which language should agents');
    await wizard.answer('Which language should documents');
    await wizard.answer('What is the name');
    await wizard.answer('Which folder should documents', 'papers');
    await acceptDefaults(wizard);
    expect(wizard.screen()).toMatch(/Tools +cursor/);
    expect(project.exists('_bmad')).toBe(false);
    wizard.press('Enter');

    expect(await wizard.exitCode()).toBe(0);
    expect(project.ok('config --module bmm').json).toMatchObject({
      user_name: 'Robin',
      planning_artifacts: '{project-root}/papers/planning-artifacts',
    });
    expect(project.exists('.agents/skills/bmad-agent-pm/SKILL.md')).toBe(true);
  });

  test('selects with Space, lists common tools first, names the answer, and takes the defaults at once', async () => {
    const project = sandbox({
      '.cursor/settings.json': '{}',
      ...moduleFiles('notes', { yaml: 'ticket: { prompt: "Ticket?", required: true }' }),
    });
    const wizard = terminal(project, 'install --directory . --custom-source modules/notes --modules notes');
    expect(await wizard.sees('Space to select')).toMatch(/◼ Cursor.*\n.*Claude Code\n.*Codex\n.*Copilot\n.*Gemini/);
    wizard.press('Space', 'kiro');
    await wizard.sees('1 match');
    wizard.press('Space', 'codex');
    await wizard.sees('Search: codex (1 match)');
    wizard.press('Space', 'Enter');
    expect(await wizard.sees('◆  Use these settings')).toMatch(
      /Which AI tools\?\n│ +Codex, Kiro\n.*Which folder should documents.*\n│ +_bmad-output/s,
    );
    wizard.press('Enter');
    await wizard.answer('Ticket?', 'OPS');
    await wizard.answer('Go ahead');

    expect(await wizard.exitCode()).toBe(0);
    expect(project.ok('status --json').json.tools).toEqual(['codex', 'kiro']);
  });

  test('asks every kind of question, and asks again after a wrong answer', async () => {
    const questions = `
ticket: { prompt: "Ticket?", regex: '^[A-Z]+$', required: true }
strict: { prompt: "Strict?", default: false }
tone: { prompt: "Tone?", default: warm, single-select: [warm, { value: dry, label: Dry wit }] }
parts: { prompt: "Parts?", default: [web], multi-select: [web, api] }`;
    const project = sandbox(moduleFiles('notes', { yaml: questions }));
    const wizard = terminal(
      project,
      'install --directory . --custom-source modules/notes --modules notes --tools cline',
    );
    await wizard.answer('Use these settings', 'Down');
    for (const question of [
      'What should',
      'Which language should a',
      'Which language should d',
      'What is',
      'Which folder',
    ]) {
      await wizard.answer(question);
    }
    await wizard.answer('Ticket?', 'a');
    await wizard.sees('does not match');
    wizard.press('BSpace', 'OPS', 'Enter');
    await wizard.answer('Strict?', 'Left');
    await wizard.answer('Tone?', 'Down');
    await wizard.answer('Parts?', 'Down', 'Space');
    await wizard.answer('Go ahead');

    expect(await wizard.exitCode()).toBe(0);
    expect(project.ok('config').json.modules.notes).toEqual({
      ticket: 'OPS',
      strict: true,
      tone: 'dry',
      parts: ['web', 'api'],
    });
  });

  test('offers Quick Update on an existing install', async () => {
    const project = sandbox(moduleFiles('notes'));
    project.ok('install --custom-source modules/notes --tools claude-code --user-name Robin');
    project.append('modules/notes/notes-a/SKILL.md', 'More.\n');
    const wizard = terminal(project, 'install --directory .');
    await wizard.sees('Quick Update');
    await wizard.answer('bmad is installed here');
    await wizard.answer('Go ahead');

    expect(await wizard.exitCode()).toBe(0);
    expect(project.read('.claude/skills/notes-a/SKILL.md')).toContain('More.');
    expect(project.ok('config --module core').json.user_name).toBe('Robin');
  });

  test('Modify removes what is unticked, adds what is ticked, and offers the present answers', async () => {
    const project = sandbox();
    project.ok('install --modules bmm --tools claude-code --user-name Robin --output-folder papers');
    const wizard = terminal(project, 'install --directory .');
    await wizard.answer('bmad is installed here', 'Down');
    await wizard.answer('Which modules', 'Space');
    await wizard.sees('◆  Which AI tools');
    wizard.press('cline');
    await wizard.sees('1 match');
    await wizard.answer('Which AI tools', 'Tab');
    await acceptDefaults(wizard);
    wizard.press('Enter');

    expect(await wizard.exitCode()).toBe(0);
    expect(project.ok('status --json').json).toMatchObject({
      modules: [{ code: 'core' }],
      tools: ['claude-code', 'cline'],
    });
    expect(project.ok('config --module core').json).toMatchObject({
      user_name: 'Robin',
      output_folder: '{project-root}/papers',
    });
  });

  test.each([
    ['Ctrl-C at a question', 'What do you want', ['C-c']],
    ['Ctrl-C at the summary', 'Go ahead', ['C-c']],
    ['no at the summary', 'Go ahead', ['n']],
  ])('%s writes nothing', async (_, question, keys) => {
    const project = sandbox();
    const wizard = terminal(project, 'install --directory new/folder');
    if (question === 'Go ahead') await acceptDefaults(wizard);
    await wizard.sees(`◆  ${question}`);
    wizard.press(...keys);

    expect(await wizard.exitCode()).toBe(130);
    expect(project.exists('new')).toBe(false);
  });

  test('uninstall asks first, and Enter means no', async () => {
    const project = sandbox();
    project.ok('install --modules core');
    const before = project.snapshot();
    const prompt = terminal(project, 'uninstall');
    await prompt.answer('This removes');

    expect(await prompt.exitCode()).toBe(130);
    expect(project.snapshot()).toEqual(before);
  });
});
