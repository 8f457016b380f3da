import { expect, test } from 'vitest';
import { deriveCode } from '../../src/project/names.js';
import { HELP_HEADER, helpLine, moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';

test("a module has its package's version, not that of a marketplace entry that lags behind", () => {
  const plugins = [{ name: 'notes', version: '1.0.0', source: './', skills: ['./notes-a'] }];
  const project = sandbox({
    ...moduleFiles('notes', { at: 'source/' }),
    'source/package.json': '{ "version": "1.2.0" }',
    'source/.claude-plugin/marketplace.json': JSON.stringify({ plugins }),
  });
  expect(project.ok('add source --json').json.modules[1]).toMatchObject({ code: 'notes', version: '1.2.0' });
});

test('a module that was published without its skills is refused, unlike one whose skills are all removed', () => {
  const project = sandbox({
    ...moduleFiles('notes'),
    'hollow/module.yaml': 'code: hollow\ntone: { prompt: Tone?, default: dry }\n',
    'hollow/module-help.csv': `${HELP_HEADER}\n${helpLine('Hollow', 'hollow-a')}\n`,
  });
  expect(project.bmad('add hollow')).toMatchObject({ code: 1, stderr: expect.stringContaining('holds none of them') });
  expect(project.exists('_bmad')).toBe(false);
  project.ok('add modules/notes');
  project.ok('remove notes-a notes-b');
  expect(project.ok('update --json').json.status).toBe('unchanged');
});

test('a bare skill that needs a plain folder beside it is warned of', () => {
  const project = sandbox({
    'source/a/SKILL.md': skillText('a', 'Read ../shared/rules.md and ../b/SKILL.md.'),
    'source/b/SKILL.md': skillText('b'),
    'source/shared/rules.md': '',
    'source/docs/index.md': '',
  });
  expect(project.ok('add source --json').json.warnings).toMatchObject([
    { code: 'shared-folder', message: expect.stringContaining('a may need ../shared/rules.md') },
  ]);
});

test.each([
  ['mcp-diagram-tool-server', 'mcp-diagram-tool'],
  ['exactly-twenty-chars', 'exactly-twenty-chars'],
  ['exactly-twenty-chars-more', 'exactly-twenty-chars'],
  ['onewordthatisfartoolong', 'onewordthatisfartool'],
])('the code made from %s is %s', (name, code) => {
  expect(deriveCode(name)).toBe(code);
});

test('an override is never to be renamed onto one that exists', () => {
  const rule = '[agent]\nrole = "x"\n';
  const project = sandbox({ '_bmad/custom/bmad-agent-pm.toml': rule, '_bmad/custom/bmad-agent-sm.toml': rule });
  expect(project.ok('install --yes').stderr).toContain('bmad-agent-pm.toml exists already. Merge this file into it');
});
