// npm run test:clients. What reaches the model of a plugin with every part. The manual's table is made from these rows.
import { describe, expect, test } from 'vitest';
import { kit, TOOLS } from '../plugins/kit.js';
import { sandbox } from '../support/sandbox.js';
import { session } from './session.js';

const task = { description: 'Steer', prompt: 'Go.' };

/** How the model uses a skill and a subagent, how the user calls a command, and which other parts the tool has. */
const CLIENTS = {
  'claude-code': {
    skill: { name: 'Skill', input: { skill: 'harbour:moor' } },
    server: { name: 'ToolSearch', input: { query: 'sound' } },
    subagent: { name: 'Agent', input: { subagent_type: 'harbour:pilot', ...task } },
    command: (name) => `/harbour:${name} Petrel`,
    shell: /^Bash$/m,
    has: { rule: true, hook: true, lsp: /^LSP$/m },
  },
  'github-copilot': {
    skill: { name: 'skill', input: { skill: 'moor' } },
    // Without a terminal it takes no slash command, so the model calls it.
    more: [{ name: 'skill', input: { skill: 'dock' } }],
    subagent: { name: 'task', input: { agent_type: 'pilot', name: 'pilot', ...task } },
    command: (name) => `/${name} Petrel`,
    shell: /^bash$/m,
    has: { rule: true, hook: true, lsp: /^lsp$/m },
    folder: 'docs',
  },
  codex: {
    subagent: { name: 'spawn_agent', namespace: 'multi_agent_v1', input: { agent_type: 'pilot', message: 'Go.' } },
    listed: '- harbour:',
    command: (name) => `$${name} $moor Petrel`,
    has: {},
    folder: 'docs',
  },
  gemini: {
    skill: { name: 'activate_skill', input: { name: 'moor' } },
    subagent: { name: 'invoke_agent', input: { agent_name: 'pilot', prompt: 'Go.' } },
    command: (name) => `/${name} Petrel`,
    shell: /^run_shell_command$/m,
    has: {},
  },
  opencode: {
    skill: { name: 'skill', input: { name: 'moor' } },
    subagent: { name: 'task', input: { subagent_type: 'pilot', ...task } },
    command: (name) => `/${name} Petrel`,
    shell: /^bash$/m,
    has: { rule: true },
    folder: 'docs',
  },
};

/** A teammate's clone, at another path, in which bmad has never run. */
function cloneWith(tools, flags) {
  const first = sandbox({ ...kit('../kit'), 'docs/notes.md': '' });
  first.ok(`add ../kit --no-core --tools ${tools} ${flags}`);
  first.ok(['customize', 'pilot', '--add', 'skill.append=Mind the buoys.']);
  first.ok('remove harbour:honk');
  first.commit();
  first.git(['clone', '-q', '.', '../else where']);
  const clone = first.at('../else where');
  for (const folder of ['../kit', '../project']) clone.remove(folder);
  return clone;
}

const count = (text, part) => text.split(part).length - 1;

describe.each(Object.entries(CLIENTS))('%s', (tool, client) => {
  const run = (clone, options) =>
    session(clone, tool, {
      env: { SHIP_NAME: 'Tern', MARKS: clone.path('../marks') },
      folder: client.folder,
      ...options,
    });

  test.each([[tool], [TOOLS.join()]])('gets each part, with %s chosen', (tools) => {
    const clone = cloneWith(tools, '--whole --allow-run');
    const calls = [client.skill, client.server, ...(client.more ?? []), client.subagent].filter(Boolean);
    const requests = run(clone, { prompt: client.command('dock'), calls, until: 'You are the pilot' });
    const [first] = requests;
    const all = requests.join('\n');
    const pilot = requests.find((request) => request.includes('You are the pilot'));

    expect([count(first, client.listed ?? 'Opens the harbour.'), count(first, 'Steers ships in.')]).toEqual([1, 1]);
    expect(all).toMatch(/Dock ("?Petrel"?|\$ARGUMENTS) with (harbour:)?moor\./);
    expect(all).not.toMatch(/Sounds the horn|Honk loudly|CLAUDE_PLUGIN_ROOT/);
    expect(all.includes('harbour:pilot')).toBe(tool === 'claude-code');
    expect(pilot).toContain('Mind the buoys.');
    if (client.shell) expect([client.shell.test(first), client.shell.test(pilot)]).toEqual([true, false]);
    for (const pattern of [/Read (.+?berths\.md) and/, /Steer by (.+?berths\.md)/])
      expect(clone.read(pattern.exec(all)[1])).toBe('Berth 7 is free.\n');
    expect(all).toContain('Sounds the depth for Tern.');
    expect(count(first, 'Keep to five knots.')).toBe(client.has.rule ? 1 : 0);
    expect(count(first, 'The tide is high.')).toBe(client.has.hook ? 1 : 0);
    if (client.has.lsp) expect(first).toMatch(client.has.lsp);
    expect(clone.read('../marks')).toContain('server');
    expect(clone.git('status --porcelain')).toBe('');
  });

  test('starts nothing without consent', () => {
    const clone = cloneWith(TOOLS.join(), '--whole');
    const [first] = run(clone, {});
    expect(first).toContain('Steers ships in.');
    expect(first).not.toMatch(/The tide is high|Sounds the depth|_depth_|^lsp$/im);
    expect(clone.exists('../marks')).toBe(false);
  });
});
