import { parse as parseToml } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { headerOf } from '../../src/files/formats/parse-front-matter.js';
import { placePart } from '../../src/targets/plugins/plugin-tools.js';
import { rewrite } from '../../src/targets/plugins/rewrite.js';
import { ROOT } from './kit.js';

const plugin = { name: 'kit', root: 'copy', isForClaude: true, tools: [], rewrite: (text) => text };
const page = (header, body = 'Text.\n') => ({
  name: 'x',
  path: 'agents/x.md',
  description: 'X.',
  header,
  body,
  text: body,
});
const variable = (name) => `\${${name}}`;

test.each([
  [`${ROOT}/run.sh and $CLAUDE_PLUGIN_ROOT`, 'copy/run.sh and copy'],
  [`${variable('PLUGIN_ROOT')}/run.sh`, 'copy/run.sh'],
  [`Write ${ROOT}/your-script.sh`, `Write ${ROOT}/your-script.sh`],
  ['../../run.sh', '../../copy/run.sh'],
  ['../../gone.sh', '../../gone.sh'],
  ['../b/SKILL.md', '../kit-b/SKILL.md'],
  ['../b/run.sh', '../../copy/skills/b/run.sh'],
  ['../a/SKILL.md', '../a/SKILL.md'],
  ['/kit:b, kit:b-c, kit:gone and other-kit:b.', '/kit-b, kit:b-c, kit:gone and other-kit:b.'],
])('in a plain copy of a skill, %s', (text, expected) => {
  const files = ['run.sh', 'skills/a/SKILL.md', 'skills/b/SKILL.md', 'skills/b/run.sh'];
  const installed = { root: 'copy', has: (path) => files.includes(path), names: new Map([['kit:b', 'kit-b']]) };
  const skills = new Map([
    ['skills/a', 'tool/a'],
    ['skills/b', 'tool/kit-b'],
  ]);
  expect(rewrite(text, 'skills/a/SKILL.md', 'tool/a/SKILL.md', installed, { own: 'skills/a', skills })).toBe(expected);
});

describe("a subagent's limit", () => {
  const place = (tool, header, from = plugin) => placePart(tool, 'subagent', page(header), from);
  const toolsIn = (...given) => headerOf(place(...given).page[1]).tools;

  test.each([
    [
      'gemini',
      { tools: 'Grep, mcp__plugin_kit_depth__sound' },
      ['grep_search', 'glob', 'list_directory', 'mcp_depth_sound'],
    ],
    ['github-copilot', { tools: ['Read', 'NoSuchTool'] }, ['read']],
    ['github-copilot', { tools: [] }, []],
    ['github-copilot', { disallowedTools: 'Write, Bash' }, ['read', 'search', 'web', 'agent', 'todo', 'skill']],
    ['github-copilot', {}, undefined],
  ])('in %s, of %j', (tool, header, expected) => {
    expect(toolsIn(tool, header)).toEqual(expected);
  });

  test("in Copilot's words is translated for Claude Code", () => {
    const tools = toolsIn(
      'claude-code',
      { tools: ['search/codebase', 'edit/editFiles'] },
      { ...plugin, isForClaude: false },
    );
    expect(tools).toEqual(['Read', 'Grep', 'Glob', 'Edit', 'Write']);
  });

  test('is said to be lost where it is', () => {
    expect(place('opencode', { tools: 'Read, Bash(git log:*)' }).lost).toContain('Bash(git log:*)');
    expect(place('codex', { tools: 'Read, Bash' }).lost).toBe('its list of tools is lost');
    expect(parseToml(place('codex', { tools: 'Read' }).page[1]).sandbox_mode).toBe('read-only');
  });
});

test.each(["Say ''' twice.\n", "Ends in '", 'A \\ and a \u0007 and """.\n'])('any text survives TOML: %j', (body) => {
  expect(parseToml(placePart('codex', 'subagent', page({}, body), plugin).page[1]).developer_instructions).toBe(body);
});

test.each([
  ['codex', { url: 'u', bearer_token_env_var: 'KEY', env_http_headers: { Id: 'ID' } }],
  ['gemini', { type: 'http', url: 'u', headers: { Authorization: `Bearer ${variable('KEY')}`, Id: variable('ID') } }],
  ['opencode', { type: 'remote', url: 'u', headers: { Authorization: 'Bearer {env:KEY}', Id: '{env:ID}' } }],
  ['cursor', { url: 'u', headers: { Authorization: `Bearer ${variable('env:KEY')}`, Id: variable('env:ID') } }],
])('in %s a variable stays a variable', (tool, expected) => {
  const config = {
    type: 'http',
    url: 'u',
    headers: { Authorization: `Bearer ${variable('KEY')}`, Id: variable('ID') },
  };
  expect(placePart(tool, 'MCP server', { name: 'x', config }, plugin).entries.at(-1).value).toEqual(expected);
});

test.each([
  ['codex', 'MCP server', { type: 'sse', url: 'u' }, /SSE/],
  ['gemini', 'MCP server', { command: 'x', args: [variable('user_config.key')] }, /only a plugin has/],
  ['claude-code', 'hook', { dialect: 'Cursor', groups: [] }, /written for Cursor/],
])('%s says why it lacks a %s', (tool, kind, config, cause) => {
  expect(placePart(tool, kind, { name: 'x', config }, plugin)).toEqual({ lacks: expect.stringMatching(cause) });
});
