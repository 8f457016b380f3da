import { describe, expect, test } from 'vitest';
import { AGENT, TEAM } from '../customize/fixtures.js';
import { HELP_HEADER } from '../support/modules.js';
import { sandbox } from '../support/sandbox.js';
import { SAVED_FORMS, windows1252 } from './saved-forms.js';

const WORDS = 'Café – 5 €';

const FILES = {
  [TEAM]: `[agent]\nrole = """\n${WORDS}\nand more"""\nreview = 2026-03-01\n`,
  '_bmad/config.toml': `[core]\nproject_name = "${WORDS}"\n`,
  'notes/module.yaml': `code: notes\nname: Notes\ntone:\n  prompt: Tone?\n  default: |-\n    ${WORDS}\n    and more\n`,
  'notes/module-help.csv': `${HELP_HEADER}\nNotes,pm,Plan,PM,"${WORDS}, and more",,,anytime,,,false,,\n`,
  'notes/pm/SKILL.md': `---\nname: pm\ndescription: ${WORDS}. Use when planning.\n---\n\nPlan.\n`,
};

/** Installs with all five files saved in one form, and returns what was read from each. */
function readBack(save) {
  const saved = Object.fromEntries(Object.entries(FILES).map(([file, text]) => [file, save(text)]));
  const project = sandbox({ ...saved, 'notes/pm/customize.toml': AGENT.replace('📋', 'P') });
  const { warnings } = project.ok('install --custom-source ./notes --tools claude-code --json').json;
  expect(project.ok('resolve -s pm').json.agent).toMatchObject({ role: `${WORDS}\nand more`, review: '2026-03-01' });
  expect(project.ok('config -m notes').json).toMatchObject({ project_name: WORDS, tone: `${WORDS}\nand more` });
  expect(project.read('_bmad/_config/bmad-help.csv')).toContain(`Notes,pm,Plan,PM,"${WORDS}, and more",,,anytime`);
  expect(project.read('_bmad/_config/skill-manifest.csv')).toContain(`pm,pm,${WORDS}. Use when planning.,notes`);
  return { project, warnings };
}

describe('an override, config.toml, module.yaml, module-help.csv and SKILL.md read as the clean files do', () => {
  test.each(Object.entries(SAVED_FORMS))('%s', (_, save) => {
    expect(readBack(save).warnings.filter(({ file }) => !file?.endsWith('SKILL.md'))).toEqual([]);
  });

  test('Windows-1252, with a warning for each', () => {
    const { project, warnings } = readBack(windows1252);
    const warned = warnings.filter(({ code }) => code === 'not-utf8').map(({ file }) => file);
    expect(new Set(warned)).toEqual(new Set(Object.keys(FILES).map((file) => project.path(file))));
  });
});

test.each([
  [TEAM, '[agent]\nrole = “x”', 'resolve -s notes/pm', 'pm.toml:2:8: curly quotes'],
  [TEAM, '[agent]\nrole = "C:\\Users\\x"', 'resolve -s notes/pm', 'Windows path'],
  ['_bmad/config.toml', '[core]\nproject_name = “x”', 'config', 'config.toml:2:16: curly quotes'],
  ['_bmad/config.toml', '[core]\noutput_folder = "C:\\Users\\x"', 'install', 'Windows path'],
  ['notes/module.yaml', 'code: notes\nname: "C:\\Users\\x"', 'install --custom-source ./notes', 'Windows path'],
])('%s holding %j: the message names the cause', (file, text, command, cause) => {
  const { code, stderr } = sandbox({ ...FILES, 'notes/pm/customize.toml': AGENT, [file]: text }).bmad(command);
  expect(stderr).toContain(cause);
  expect(code).toBe(1);
});

test('a Windows path in the double quotes of a description is installed, with a warning that names the cause', () => {
  const project = sandbox({ 'pm/SKILL.md': '---\nname: pm\ndescription: "C:\\Users\\x"\n---\n' });
  expect(project.ok('add ./pm --no-core --tools claude-code').stderr).toMatch(
    /a backslash or a quote.*\n.*Windows path/,
  );
});
