import fc from 'fast-check';
import { applyEdits, modify, parse } from 'jsonc-parser';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { carryOut } from '../../src/change/apply/carry-out.js';
import { planRollback } from '../../src/change/plan-rollback.js';
import { listParts } from '../../src/cli/print/print-parts.js';
import { plannedProject } from '../install/planner.js';

const [JSON_FILE, TOML_FILE] = ['.gemini/settings.json', '.codex/config.toml'];
const OWN = { [JSON_FILE]: '{\n\t// mine\n\t"theme": "dark"\n}', [TOML_FILE]: 'model = "x" # mine' };
const servers = (named) => ({
  'kit/.mcp.json': JSON.stringify(
    Object.fromEntries(Object.entries(named).map(([name, command]) => [name, { command }])),
  ),
});
const add = { sources: ['./kit'], allowRun: true, tools: ['gemini', 'codex'] };
const start = (named, files = OWN) =>
  plannedProject({ ...files, 'kit/.claude-plugin/plugin.json': '{}', ...servers(named) });
const rollBack = ({ place }) => carryOut(place, async () => planRollback(place), { warn() {}, command: 'rollback' });

function userSets(project, name, command) {
  const text = project.read(JSON_FILE);
  project.write({ [JSON_FILE]: applyEdits(text, modify(text, ['mcpServers', name], { command }, {})) });
}

const commands = (map = {}) => Object.fromEntries(Object.entries(map).map(([name, { command }]) => [name, command]));
const inJson = (project) => commands(parse(project.read(JSON_FILE)).mcpServers);
const inToml = (project) => commands(parseToml(project.read(TOML_FILE)).mcp_servers);

test("through updates, the user's edits and rollbacks, the files hold the user's servers and the locked ones", async () => {
  const version = fc.dictionary(fc.constantFrom('a', 'b', 'c'), fc.constantFrom('one', 'two'), {
    minKeys: 1,
    noNullPrototype: true,
  });
  const step = fc.record({ version, edits: fc.boolean(), rollsBack: fc.boolean() });
  const history = fc.asyncProperty(version, fc.array(step, { minLength: 1, maxLength: 3 }), async (first, steps) => {
    const project = start(first);
    await project.play(add);
    let locked = first;
    const own = {};
    for (const [at, { version: next, edits, rollsBack }] of steps.entries()) {
      const { plan } = await project.play(() => project.write(servers(next)), { refresh: true });
      if (edits) {
        own[`mine${at}`] = 'mine';
        userSets(project, `mine${at}`, 'mine');
        project.append(TOML_FILE, `\n[mcp_servers.mine${at}]\ncommand = "mine"\n`);
      }
      if (rollsBack && plan.changes.length) await rollBack(project);
      else locked = next;
      expect([inJson(project), inToml(project)]).toEqual([
        { ...locked, ...own },
        { ...locked, ...own },
      ]);
    }
    await project.play({ uninstall: true });
    expect([inJson(project), inToml(project)]).toEqual([own, own]);
    for (const [file, text] of Object.entries(OWN))
      expect(project.read(file)).toEqual(Object.keys(own).length ? expect.stringContaining(' mine') : text);
  });
  await fc.assert(history, { numRuns: 12 });
});

test("the user's server of the same name stays theirs, and their edit of ours is kept until it has to be saved", async () => {
  const project = start({ a: 'one', b: 'one' }, { [JSON_FILE]: '{"mcpServers": {"a": {"command": "mine"}}}' });
  const { notes, lock } = await project.play(add);
  expect(listParts(lock, project.root).parts.map(({ tools }) => tools)).toEqual([['codex'], ['codex', 'gemini']]);
  expect(notes.map(({ code }) => code)).toContain('entry-taken');
  await project.play(() => userSets(project, 'b', 'edited'), {});
  expect(inJson(project)).toEqual({ a: 'mine', b: 'edited' });
  const { plan } = await project.play(() => project.write(servers({ b: 'two' })), { refresh: true });
  expect(inJson(project)).toEqual({ a: 'mine', b: 'two' });
  expect(project.read(plan.changes.find(({ name }) => name === JSON_FILE).backup)).toContain('edited');
});

test("a formatter's block goes with a rollback, though the user has added a line since", async () => {
  const project = start({ a: 'one' }, { '.prettierignore': 'dist\n' });
  await project.play(add, () => project.append('.prettierignore', 'mine\n'));
  expect(project.read('.prettierignore')).toContain('/_bmad/*');
  await rollBack(project);
  expect(project.read('.prettierignore')).toBe('dist\nmine\n');
});
