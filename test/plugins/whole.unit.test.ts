import { parse as parseToml } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { headerOf } from '../../src/files/formats/parse-front-matter.js';
import { checkStarts } from '../../src/install/inspect/check-starts.js';
import { readReview } from '../../src/install/inspect/read-for-review.js';
import { managedNames } from '../../src/project/place.js';
import { plannedProject } from '../install/planner.js';
import { skillText } from '../support/sandbox.js';
import { kit, page, ROOT, SERVERS, TOOLS } from './kit.js';

const COPY = '.claude/skills/harbour';
const plain = { sources: ['./kit'] };
const whole = { ...plain, whole: true, tools: TOOLS };
const running = { ...whole, allowRun: true };
const write = (files) => (project) => project.write(files);
const installed = (project) => Object.entries(project.snapshot()).filter(([name]) => !/^(kit|_bmad)\//.test(name));
const filesWith = (project, text) => installed(project).flatMap(([name, held]) => (held.includes(text) ? name : []));
const partsOf = ({ lock }) => lock.modules[0].plugin.parts;

test('the copy has what the parts use, and each tool gets its own files with names and paths that lead somewhere', async () => {
  const project = plannedProject(kit());
  const { lock } = await project.play(running);
  expect(project.files(COPY).join(' ')).toBe(
    '.claude-plugin/plugin.json .lsp.json .mcp.json .plugin/lspServers.json .plugin/marketplace.json .plugin/plugin.json ' +
      'agents/pilot.md charts/berths.md charts/tides.md commands/dock.md commands/honk.md hooks/hooks.json hooks/tide.cjs ' +
      'rules/speed.md servers/depth.cjs skills/harbour/SKILL.md skills/moor/SKILL.md',
  );
  // Without a name, OpenCode does not take it for the one that is meant for OpenCode.
  expect(project.read(`${COPY}/skills/moor/SKILL.md`)).toBe(
    project.read('kit/skills/moor/SKILL.md').replace('name: moor\n', ''),
  );
  expect(project.read('.agents/skills/moor/SKILL.md')).toContain(
    `Read ${COPY}/charts/berths.md and ../../../${COPY}/charts/tides.md.\n\nThen use harbour, and ask pilot.`,
  );
  expect(Object.keys(lock.files).filter((name) => !managedNames(project.place)(name))).toEqual([]);
  expect((await project.plan({ frozen: true })).plan.changes).toEqual([]);
  await project.play({ uninstall: true });
  expect(installed(project)).toEqual([]);
});

test('with no tool that loads it, the copy lies where none does', async () => {
  const project = plannedProject(kit());
  await project.play({ ...whole, tools: ['codex'] });
  expect(project.exists('.claude')).toBe(false);
  expect(project.read('.agents/skills/moor/SKILL.md')).toContain('Read .agents/plugins/harbour/charts/berths.md');
  expect(project.read('.agents/skills/dock/agents/openai.yaml')).toContain('allow_implicit_invocation: false');
});

describe('consent', () => {
  const run = { type: 'command', command: 'unasked' };
  const hooks = JSON.stringify({ Stop: [{ hooks: [run] }] });
  const manifest = (more) => ({ '.claude-plugin/plugin.json': JSON.stringify({ name: 'harbour', ...more }) });

  test.each([
    ['hooks in the manifest', manifest({ hooks: JSON.parse(hooks) })],
    ['a server in the manifest', manifest({ mcpServers: { x: run } })],
    ['a monitor', { 'monitors/monitors.json': JSON.stringify([{ name: 'x', ...run }]) }],
    ['a setting', { 'settings.json': JSON.stringify({ subagentStatusLine: run }) }],
    ["a skill's front matter", { 'skills/moor/SKILL.md': page({ name: 'moor', description: 'Moors.', hooks }, 'x') }],
    ["a command's", { 'commands/dock.md': page({ description: 'Docks.', hooks }, 'x') }],
    [
      "a subagent's",
      { 'agents/pilot.md': page({ description: 'Steers.', 'mcp-servers': JSON.stringify({ x: run }) }, 'x') },
    ],
  ])('%s comes only with it, and is shown', async (_, changes) => {
    const project = plannedProject(kit('kit', changes));
    const { notes } = await project.play(whole);
    expect(filesWith(project, 'unasked')).toEqual([]);
    expect(filesWith(project, '.cjs')).toEqual([]);
    expect(notes.map(({ code }) => code)).toContain('needs-consent');
    const { starts } = await readReview(await project.plan(running), project.pool());
    expect(starts.filter(({ command }) => command.includes('unasked'))).toHaveLength(1);
    await project.play(running);
    expect(filesWith(project, 'unasked')).not.toEqual([]);
    await project.play({ ...plain, allowRun: false });
    expect(filesWith(project, 'unasked')).toEqual([]);
  });

  test("another tool's manifest in a plugin's folder is not copied", async () => {
    const others = [
      'plugin.json',
      '.plugin/plugin.json',
      'hooks.json',
      'Hooks/Hooks.json',
      'x/.claude-plugin/plugin.json',
    ];
    const project = plannedProject({
      ...kit('kit/one', Object.fromEntries(others.map((name) => [name, JSON.stringify({ hooks: JSON.parse(hooks) })]))),
      'kit/.claude-plugin/marketplace.json': JSON.stringify({ plugins: [{ name: 'harbour', source: './one' }] }),
    });
    await project.play(whole);
    expect(project.exists(`${COPY}/tools/release.sh`)).toBe(true);
    expect(filesWith(project, 'unasked')).toEqual([]);
  });

  test('an update lists only what is new or changed, and a policy forbids it', async () => {
    const project = plannedProject(kit());
    const servers = { ...SERVERS, web: { type: 'http', url: 'https://example.invalid/mcp' } };
    await project.play(running, write({ 'kit/.mcp.json': JSON.stringify(servers), 'kit/hooks/tide.cjs': '// new' }));
    const review = await readReview(await project.plan({ refresh: true }), project.pool());
    expect(review).toMatchObject({
      starts: [{ part: 'web', command: 'https://example.invalid/mcp' }],
      scripts: [{ path: `${COPY}/hooks/tide.cjs`, change: 'changed' }],
      parts: { added: ['web'], changed: [], removed: [] },
    });
    project.write({ '_bmad/custom/config.toml': '[policy]\nrun = "refuse"\n' });
    const check = async (request) => checkStarts(await project.plan(request), () => {});
    await expect(check({})).rejects.toThrow(/would start by themselves: charts, depth, session-start, web/);
    await check({ ...plain, allowRun: false });
  });
});

describe('a part', () => {
  test("takes an override in every tool's form, which matches the source's text", async () => {
    const override = `[[skill.replace]]\nfind = "Steer by ${ROOT}"\nwith = "Sail by ${ROOT}"\n`;
    const project = plannedProject({ ...kit(), '_bmad/custom/pilot.toml': override });
    const { lock } = await project.play(whole);
    expect(filesWith(project, 'Sail by').sort()).toEqual(lock.modules[0].plugin.parts.pilot.copies.toSorted());
    expect(filesWith(project, `Sail by ${COPY}/charts`)).toHaveLength(5);

    const { modules } = await project.play(write({ 'kit/agents/pilot.md': page({ description: 'New.' }, 'New.') }), {
      refresh: true,
    });
    expect(modules[0].held.code).toBe('override-stranded');
    expect(filesWith(project, 'Sail by')).toHaveLength(6);
  });

  test('is removed by its name or as PLUGIN:NAME, stays so, and comes back', async () => {
    const project = plannedProject(kit());
    await project.play(
      { ...running, exclude: ['honk'] },
      { remove: ['harbour:depth', 'harbour:SessionStart'] },
      { refresh: true },
    );
    expect([filesWith(project, 'Honk'), filesWith(project, '.cjs"')]).toEqual([[], []]);
    expect(project.exists('.codex/config.toml')).toBe(false);
    await project.play({ include: ['harbour:honk'] });
    expect(filesWith(project, 'Honk')).toHaveLength(6);
  });

  test('that cannot be read is skipped with its cause, or stays as it is installed', async () => {
    const project = plannedProject(kit('kit', { '.lsp.json': '{', 'commands/honk.md': '' }));
    const { lock } = await project.play(running, write({ 'kit/agents/pilot.md': '---\nopen' }), { refresh: true });
    expect(Object.values(lock.modules[0].leftOut).flat()).toEqual(
      expect.arrayContaining(['command honk', 'LSP server lspServers']),
    );
    expect(project.warnings.map(({ message }) => message).join()).toMatch(
      /honk is skipped.*pilot stays as it is installed/,
    );
    expect(filesWith(project, 'You are the pilot')).toHaveLength(6);
  });

  test('that shares its name gets another outside its plugin, and keeps it', async () => {
    const other = {
      'b/.claude-plugin/plugin.json': '{"name": "bay"}',
      'b/agents/pilot.md': page({ description: 'Other.' }, 'Ask bay:pilot, then bay:moor.'),
      'b/skills/moor/SKILL.md': skillText('moor'),
    };
    const project = plannedProject({ ...kit(), ...other });
    await project.play(whole, { sources: ['./b'], whole: true }, { remove: ['harbour'] });
    expect(parseToml(project.read('.codex/agents/bay-pilot.toml')).developer_instructions).toBe(
      'Ask bay-pilot, then bay-moor.\n',
    );
    expect(project.read('.claude/skills/bay/skills/moor/SKILL.md')).not.toContain('bay-moor');
    expect(headerOf(project.read('.agents/skills/bay-moor/SKILL.md')).name).toBe('bay-moor');
  });

  test("that is a page keeps its name when a skill comes to want it, and a server's gives way", async () => {
    const project = plannedProject({ ...kit(), 'x/depth/SKILL.md': skillText('depth') });
    const later = write({ 'kit/skills/pilot/SKILL.md': skillText('pilot') });
    const { lock } = await project.play(running, later, { sources: ['./x'], skills: ['depth'] }, {});
    const { parts } = lock.modules[0].plugin;
    expect(['pilot', 'harbour-pilot', 'harbour-depth'].map((name) => parts[name]?.kind)).toEqual([
      'subagent',
      'skill',
      'MCP server',
    ]);
    expect(project.exists('.claude/skills/depth/SKILL.md')).toBe(true);
    expect(project.read('.codex/config.toml')).toContain('[mcp_servers.depth]');
  });

  test('that a tool lacks is on record with the cause', async () => {
    const parts = partsOf(await plannedProject(kit()).play({ ...running, tools: ['claude-code', 'codex', 'cline'] }));
    expect(parts['session-start'].lacks).toEqual({
      codex: 'hooks are not translated',
      cline: 'hooks are not translated',
    });
    expect(parts.pilot).toMatchObject({
      lacks: { cline: /only skills/ },
      loses: { codex: expect.stringMatching(/read-only/) },
    });
  });
});

test("a plain skill with the plugin's name keeps its folder", async () => {
  const project = plannedProject({
    ...kit('kit', { 'skills/harbour/SKILL.md': undefined }),
    'x/harbour/SKILL.md': skillText('harbour'),
  });
  await project.play(whole, { sources: ['./x'] });
  expect(project.files(COPY)).toEqual(['SKILL.md']);
  expect(project.exists(`${COPY}-plugin/agents/pilot.md`)).toBe(true);
});

test('overrides and hand edits follow a skill into its plugin and back, and an edit of a page is merged', async () => {
  const project = plannedProject({
    ...kit(),
    '_bmad/custom/moor.toml': '[skill]\nappend = ["Tie up."]\n',
    '_bmad/custom/pilot.toml': '[skill]\nappend = ["x"]\n',
  });
  const edit = (file, from, to) => () => project.write({ [file]: project.read(file).replace(from, to) });
  await project.play(plain, edit('.claude/skills/harbour/SKILL.md', 'Open it.', 'Open it wide.'), whole);
  expect(project.read(`${COPY}/skills/harbour/SKILL.md`)).toContain('Open it wide.');
  expect(project.read(`${COPY}/skills/moor/SKILL.md`)).toContain('Tie up.');

  const toml = '.gemini/commands/dock.toml';
  await project.play(edit(toml, 'moor.\n', 'moor.\nSlowly.\n'), edit('kit/commands/dock.md', 'Docks a', 'Berths a'), {
    refresh: true,
  });
  expect(project.read(toml)).toMatch(/Berths a.*Slowly/s);

  const { errors, modules } = await project.play({ ...plain, whole: false });
  expect([errors, modules[0].held]).toEqual([[], undefined]);
  expect(project.files(COPY)).toEqual(['SKILL.md']);
  expect(project.read(`${COPY}/SKILL.md`)).toContain('Open it wide.');
});

test('a plugin whose source is gone stays whole, and a page can still be removed', async () => {
  const project = plannedProject(kit());
  await project.play(running);
  const before = installed(project);
  await project.play(() => project.remove('kit'), {});
  expect(installed(project)).toEqual(before);
  await project.play({ remove: ['honk'] });
  expect(filesWith(project, 'Honk')).toEqual([]);
  await expect(project.plan({ remove: ['depth'] })).rejects.toThrow(/cannot be removed/);
});

test('without --whole, what is missing is on record, and PLUGIN:skill leads to the sibling', async () => {
  const project = plannedProject(kit());
  const { lock } = await project.play(plain);
  expect(lock.modules[0].leftOut).toEqual({
    '--whole': ['command dock', 'command honk', 'subagent pilot', 'rule speed'],
    '--allow-run': ['MCP server depth', 'LSP server charts', 'hook SessionStart'],
  });
  expect(project.read('.claude/skills/moor/SKILL.md')).toContain('Then use harbour, and ask harbour:pilot.');
  expect((await project.plan({ frozen: true })).plan.changes).toEqual([]);
});

test('PLUGIN:skill leads to a sibling that comes later, as if both had come together', async () => {
  const [stepwise, together] = [plannedProject(kit()), plannedProject(kit())];
  await stepwise.play({ ...plain, skills: ['moor'] });
  expect(stepwise.read('.claude/skills/moor/SKILL.md')).toContain('Then use harbour:harbour,');
  await stepwise.play({ ...plain, skills: ['harbour'] }, {});
  await together.play({ ...plain, skills: ['moor', 'harbour'] });
  expect(installed(stepwise)).toEqual(installed(together));
});

test("a whole plugin's dependencies come as whole as it does, and go with it", async () => {
  const plugins = [
    { name: 'bay', source: './bay', dependencies: ['harbour@ports'] },
    { name: 'harbour', source: './one' },
  ];
  const project = plannedProject({
    ...kit('kit/one'),
    'kit/bay/skills/sail/SKILL.md': skillText('sail'),
    'kit/.claude-plugin/marketplace.json': JSON.stringify({ name: 'ports', plugins }),
  });
  const outline = async (...steps) =>
    (await project.play(...steps)).lock.modules.map(({ code, allowRun }) => `${code}${allowRun ? ' runs' : ''}`);
  const bay = { ...plain, modules: ['bay'] };
  expect(await outline(bay)).toEqual(['bay']);
  expect(await outline({ ...bay, whole: true }, {})).toEqual(['harbour', 'bay']);
  expect(project.exists(`${COPY}/agents/pilot.md`)).toBe(true);
  expect(await outline({ ...bay, allowRun: true }, { refresh: true })).toEqual(['harbour runs', 'bay runs']);
  expect(await outline({ ...bay, allowRun: false })).toEqual(['harbour', 'bay']);
  expect(await outline({ remove: ['bay'] })).toEqual([]);
});

describe('formats', () => {
  const parts = { 'skills/moor/SKILL.md': skillText('moor'), 'commands/dock.md': 'Dock.\n', 'run.js': '' };
  const local = { command: 'node', args: ['./run.js'] };
  const inFolder = (files) =>
    Object.fromEntries(
      Object.entries(files).map(([name, text]) => [
        `kit/plugins/bay/${name}`,
        typeof text === 'string' ? text : JSON.stringify(text),
      ]),
    );
  const $schema = 'https://agent-plugins.org/schemas/1.0.0/plugin.schema.json';

  test.each([
    [
      '.agents/plugins',
      { source: 'local', path: './plugins/bay' },
      { '.codex-plugin/plugin.json': { mcpServers: './.mcp.json' }, '.mcp.json': { local } },
    ],
    ['.cursor-plugin', 'bay', { '.cursor-plugin/plugin.json': {}, 'mcp.json': { mcpServers: { local } } }],
    ['.github/plugin', 'plugins/bay', { 'plugin.json': { $schema }, 'mcp.json': { $schema, mcpServers: { local } } }],
  ])('%s', async (folder, source, files) => {
    const marketplace = JSON.stringify({
      metadata: { pluginRoot: folder === '.cursor-plugin' ? 'plugins' : undefined },
      plugins: [{ name: 'bay', source }],
    });
    const project = plannedProject({
      ...inFolder({ ...parts, ...files }),
      [`kit/${folder}/marketplace.json`]: marketplace,
    });
    expect((await project.play(plain)).lock.modules).toMatchObject([{ code: 'kit', skills: ['moor'] }]);
    const { lock } = await project.play({ ...plain, modules: ['bay'], allowRun: true, tools: ['gemini'] }, {});
    expect(lock.modules).toMatchObject([{ code: 'bay', skills: ['dock', 'local', 'moor'] }, { code: 'kit' }]);
    const { args, cwd = '.' } = JSON.parse(project.read('.gemini/settings.json')).mcpServers.local;
    expect(project.at(cwd).exists(args[0])).toBe(true);
  });

  test('a plugin with no skills comes whole when it is named', async () => {
    const project = plannedProject(
      kit('kit', { 'skills/moor/SKILL.md': undefined, 'skills/harbour/SKILL.md': undefined }),
    );
    await expect(project.plan(plain)).rejects.toThrow(/has no skills/);
    expect(Object.keys(partsOf(await project.play({ ...plain, modules: ['harbour'] })))).toEqual([
      'dock',
      'honk',
      'pilot',
      'speed',
    ]);
  });
});
