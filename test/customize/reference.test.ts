import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { parseToml } from '../../src/files/formats/read-toml.js';
import { trimDraft } from '../../src/overrides/edit/edit-draft.js';
import { peer } from '../../tools/peers.mjs';
import { sandbox, succeeded } from '../support/sandbox.js';
import { keyedItems, scalar, tableOf, text, toToml } from './arbitraries.js';

const PYTHON = process.platform === 'win32' ? 'python' : 'python3';
const reference = peer('bmad-method');
const resolver = path.join(reference, 'src/scripts/resolve_customization.py');
const defaults = glob.sync('src/**/customize.toml', { cwd: reference }).sort();

/** Overrides that meet `base`: mostly of its shape, sometimes of another, and with keys of their own. */
function overrideOf(base) {
  if (base instanceof Map) {
    const parts = [...base].map(([key, item]) =>
      fc.option(
        overrideOf(item).map((next) => [key, next]),
        { freq: 3 },
      ),
    );
    const own = tableOf(fc.oneof(scalar, fc.array(scalar), tableOf(scalar)));
    return fc.tuple(fc.tuple(...parts), own).map(([pairs, extra]) => new Map([...pairs.filter(Boolean), ...extra]));
  }
  if (!Array.isArray(base)) return fc.oneof(scalar, fc.array(text));
  const field = ['code', 'id'].find((name) => base[0]?.has?.(name));
  if (!field) return fc.oneof(fc.array(scalar), fc.array(text), text);
  const keyed = keyedItems(field, fc.constantFrom('NEW', 'OTHER', ...base.map((item) => item.get(field))));
  const loose = keyed.map((items) => [...items, new Map([['description', 'has no key']])]);
  return fc.oneof({ arbitrary: keyed, weight: 4 }, loose);
}

test('the package holds the defaults that are compared', () => {
  expect(defaults).toHaveLength(35);
});

test.each(defaults.map((file, index) => [path.dirname(file), index]))('%s: the same bytes', (folder, index) => {
  const skill = path.join(reference, folder);
  const base = parseToml(fs.readFileSync(path.join(skill, 'customize.toml'), 'utf8'), '');
  const [section] = base.keys();
  const seed = fc.readConfigureGlobal().seed + index;
  const pairs = fc.sample(fc.tuple(overrideOf(base), overrideOf(base)), { seed, numRuns: 3 });
  const keys = [[], ['--key', section], ['-k', `${section}.persistent_facts`, '-k', 'absent', '-k', section]];
  const project = sandbox();
  for (const [round, [team, user]] of pairs.entries()) {
    const name = `_bmad/custom/${path.basename(folder)}`;
    project.write({ [`${name}.toml`]: toToml(team), [`${name}.user.toml`]: toToml(user) });
    const args = ['--skill', skill, '--project-root', project.root, ...keys[round]];
    const theirs = succeeded(project.run(PYTHON, [resolver, ...args]), 'the reference resolver');
    expect(project.ok(['resolve', ...args]).stdout).toBe(theirs.stdout.replaceAll('\r\n', '\n'));
  }
});

test.each(defaults)('an unchanged copy of %s trims to its header', (file) => {
  const copy = fs.readFileSync(path.join(reference, file), 'utf8');
  const layer = { file, text: copy, table: parseToml(copy, file) };
  expect(trimDraft({ defaults: layer, own: layer }).own.text).toMatch(/^\[(agent|workflow)\]\n$/);
});
