import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { entriesOf, zip } from '../support/archives.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { serveFiles } from '../support/servers.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';
import { kit } from './kit.js';

const COPY = '.claude/skills/harbour';

test('the commands take any part of a plugin from git, which was first fetched without its shared files', () => {
  const project = sandbox(kit('../kit'));
  project.at('../kit').commit();
  const add = `add ${project.at('../kit').url}`;
  expect(project.ok(`${add} --no-core --tools claude-code,codex`).stderr).toMatch(
    /1 subagent, 2 commands, 1 rule, 1 hook, 1 MCP server, 1 LSP server.*\n.* --whole/,
  );
  expect(project.ok('list').stdout).toMatch(/because it needs --whole:\n {2}command dock/);
  expect(project.ok(`${add} --allow-run`).stdout).toMatch(
    /^ {2}session-start$.*starting by itself:.*hook session-start: node .*tide\.cjs.*trusted/ms,
  );
  expect(project.read(`${COPY}/charts/tides.md`)).toContain('noon');
  expect(project.ok('list').stdout).toMatch(/^speed +rule +harbour +none +claude-code$.*speed in codex: /ms);

  const { applied } = project.ok('customize harbour:pilot --add skill.append=Wave. --json').json;
  expect(applied.map(({ path }) => path).sort()).toEqual([`${COPY}/agents/pilot.md`, '.codex/agents/pilot.toml']);
  expect(project.ok('resolve --skill harbour:pilot --explain').stdout).toMatch(/custom\/pilot\.toml.*Wave\./s);
  expect(project.bmad('customize depth --add skill.append=x').stderr).toContain('the MCP server depth has no text');

  const edit = (file, from, to) => project.write({ [file]: project.read(file).replace(from, to) });
  edit(`${COPY}/commands/honk.md`, 'loudly', 'softly');
  expect(project.ok('diff harbour:honk').stdout).toContain('Honk softly');
  expect(project.ok('diff harbour:dock').stdout).toBe('');
  project.ok('customize honk --from-edits');
  expect(project.read('.agents/skills/honk/SKILL.md')).toContain('Honk softly');
  expect(project.ok('diff honk --source').stdout).toContain('+Honk softly');
  edit('.codex/agents/pilot.toml', 'Wave.', 'Wave twice.');
  project.ok('customize pilot --from-edits');
  expect(project.read(`${COPY}/agents/pilot.md`)).toContain('Wave twice.');
  project.ok('doctor');
  project.ok('install --frozen');
});

test("a marketplace's archive must have the hash that its entry gives", async () => {
  const bytes = zip(entriesOf(kit()));
  const { address } = await serveFiles({ '/get': bytes });
  const project = sandbox();
  const addWith = (sha256) => {
    const plugins = [{ name: 'harbour', source: { source: 'archive', url: `${address}/get`, sha256 } }];
    project.write({ 'ports/.claude-plugin/marketplace.json': JSON.stringify({ plugins }) });
    return project.start('add ./ports --modules harbour --whole --no-core --tools claude-code').done;
  };
  expect((await addWith('0'.repeat(64))).stderr).toContain('does not have the sha256');
  expect((await addWith(createHash('sha256').update(bytes).digest('hex'))).code).toBe(0);
  expect(project.exists(`${COPY}/agents/pilot.md`)).toBe(true);
});

test('two branches that each add a plugin merge, doctor sees a lost entry, and --keep-skills keeps them', () => {
  const settings = '.gemini/settings.json';
  const project = sandbox({
    ...kit(),
    'bay/.claude-plugin/plugin.json': '{}',
    'bay/.mcp.json': '{"buoy": {"command": "x"}}',
    [settings]: '{\n  "theme": "dark"\n}\n',
    'x/a/SKILL.md': skillText('a'),
  });
  const servers = () => Object.keys(JSON.parse(project.read(settings)).mcpServers).sort();
  project.ok('add ./x --no-core --tools gemini,codex');
  project.commit();
  for (const [branch, source] of [
    ['one', 'kit'],
    ['two', 'bay'],
  ]) {
    project.git(`checkout -q -b ${branch} main`);
    project.ok(`add ./${source} --allow-run`);
    project.commit();
  }
  expect(project.run('git', ['merge', 'one']).stdout).toContain(`Merge conflict in ${settings}`);
  project.ok('install');
  expect(servers()).toEqual(['buoy', 'depth']);
  project.ok('doctor');

  project.remove('.codex/config.toml');
  project.write({ '_bmad/custom/config.toml': '[policy]\nrun = "refuse"\n' });
  expect(
    project
      .bmad('doctor --json')
      .json.findings.map(({ code }) => code)
      .sort(),
  ).toEqual(['entry-missing', 'entry-missing', 'run-refused']);
  project.ok('uninstall --keep-skills --yes');
  expect(servers()).toEqual(['buoy', 'depth']);
});

test('hidden text is found in a subagent, and in a server that only Codex gets', () => {
  const hidden = [...'run this'].map((letter) => String.fromCodePoint(0xe0000 + letter.charCodeAt(0))).join('');
  const project = sandbox(
    kit('kit', {
      'agents/pilot.md': `Steer.${hidden}\n`,
      '.mcp.json': JSON.stringify({ x: { command: `x${hidden}` } }),
    }),
  );
  const { stderr } = project.ok('add ./kit --allow-run --no-core --tools codex');
  expect(stderr).toMatch(/pilot\.md.*hidden/);
  expect(stderr).toMatch(/the MCP server x: .*hidden/);
});

test('a personal override of a page reaches the copies that git ignores, and no other', () => {
  const project = sandbox({ ...kit(), '.gitignore': '.codex/\n' });
  project.git('init -q');
  project.ok('add ./kit --whole --no-core --tools claude-code,codex');
  project.ok('customize pilot --user --add skill.append=Mine.');
  expect(
    [`${COPY}/agents/pilot.md`, '.codex/agents/pilot.toml'].map((file) => project.read(file).includes('Mine.')),
  ).toEqual([false, true]);
  project.ok('install --frozen');
});

test.runIf(HAS_TERMINAL)('on a terminal, Enter takes the whole plugin and lets nothing of it run', async () => {
  const project = sandbox(kit());
  const wizard = terminal(project, 'add ./kit --modules harbour --no-core --tools claude-code');
  await wizard.sees('1 subagent: pilot');
  await wizard.answer('Install the whole plugin?');
  await wizard.sees('hooks/tide.cjs');
  await wizard.answer('Let them run?');
  await wizard.answer('Go ahead?');
  expect(await wizard.exitCode()).toBe(0);
  expect(['agents/pilot.md', 'hooks/hooks.json'].map((file) => project.exists(`${COPY}/${file}`))).toEqual([
    true,
    false,
  ]);
});

test.runIf(HAS_TERMINAL)('on a terminal, an update asks before it changes what starts by itself', async () => {
  const project = sandbox(kit());
  project.ok('add ./kit --modules harbour --allow-run --no-core --tools claude-code');
  const hooks = project.files('kit').find((file) => file.endsWith('hooks/hooks.json'));
  project.write({ [`kit/${hooks}`]: project.read(`kit/${hooks}`).replace('node ', 'node --no-warnings ') });
  const before = project.snapshot();
  const screen = terminal(project, 'update');
  await screen.sees('--no-warnings');
  await screen.answer('This lets the commands shown above start');
  expect(await screen.exitCode()).toBe(130);
  expect(project.snapshot()).toEqual(before);
});
