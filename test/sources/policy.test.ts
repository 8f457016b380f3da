import { expect, test } from 'vitest';
import { moduleFiles } from '../support/modules.js';
import { sandbox, skillText } from '../support/sandbox.js';
import { bmadWhileServing as bmad, okWhileServing as ok, serveGit } from '../support/servers.js';

const policy = (...patterns) => `[policy]\nallow_sources = ${JSON.stringify(patterns)}\n`;

async function setUp() {
  const project = sandbox({ 'CLAUDE.md': '' });
  const served = project.at('../served');
  served
    .at('acme/tools')
    .write({ 'a/SKILL.md': skillText('a') })
    .commit();
  const other = project.at('../other');
  other
    .at('else/tools')
    .write({ 'b/SKILL.md': skillText('b') })
    .commit();
  const [ours, theirs] = [await serveGit(served), await serveGit(other)];
  return { project, served, ours: `${ours.address}/acme`, theirs: `${theirs.address}/else/tools`, sent: theirs.sent };
}

test("a source outside the team's list is never asked, directly or through a marketplace, and a personal layer cannot add it", async () => {
  const { project, served, ours, theirs, sent } = await setUp();
  const plugins = [{ name: 'far', source: { source: 'url', url: theirs } }];
  served
    .at('acme/market')
    .write({ '.claude-plugin/marketplace.json': JSON.stringify({ plugins }) })
    .commit();
  project.write({ '_bmad/custom/config.toml': policy(`${ours}/*`), '_bmad/custom/config.user.toml': policy('*') });
  expect((await ok(project, ['add', `${ours}/tools`, '--json'])).json.warnings).toEqual([]);
  for (const args of [[theirs], [theirs, '--list'], [`${ours}/market`, '--modules', 'far']]) {
    const { code, stderr } = await bmad(project, ['add', ...args]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/config\.toml:2: the policy does not allow the source .*else\/tools/),
    ]);
  }
  expect(sent.requests).toBe(0);
});

test('a source that a new policy bars stays as it is, and can be removed', async () => {
  const { project, ours, theirs, sent } = await setUp();
  await ok(project, ['add', theirs]);
  project.write({ '_bmad/custom/config.toml': policy(`${ours}/*`) });
  const before = sent.requests;
  const update = await bmad(project, 'update --json');
  expect([update.code, update.json.errors, project.exists('.claude/skills/b')]).toMatchObject([
    1,
    [{ code: 'source-not-allowed' }],
    true,
  ]);
  await ok(project, ['remove', project.lock().modules[1].code]);
  expect([sent.requests, project.exists('.claude/skills/b')]).toEqual([before, false]);
});

test("a module's policy holds for its own dependencies at once, and a new version of it can allow more", async () => {
  const { project, served, ours, theirs, sent } = await setUp();
  const publish = (patterns, yaml = '') =>
    served
      .at('acme/org')
      .write({ ...moduleFiles('org', { at: '', yaml }), 'custom/config.toml': policy(...patterns) })
      .commit();
  const needsTheirs = `dependencies:\n  - { source: "${theirs}" }`;
  publish([`${ours}/tools`], needsTheirs);
  expect((await bmad(project, ['add', `${ours}/org`])).stderr).toContain('the policy does not allow');
  publish([`${ours}/tools`]);
  await ok(project, ['add', `${ours}/org`]);
  expect((await bmad(project, ['add', theirs])).stderr).toContain('the policy does not allow');
  expect(sent.requests).toBe(0);
  publish([`${ours}/tools`, theirs], needsTheirs);
  await ok(project, 'update');
  expect(project.exists('.claude/skills/b')).toBe(true);
});
