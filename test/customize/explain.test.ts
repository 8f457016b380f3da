import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseToml } from '../../src/files/formats/read-toml.js';
import { valueAt } from '../../src/files/values.js';
import { explainLayers } from '../../src/overrides/layers/explain.js';
import { mergeLayers } from '../../src/overrides/layers/merge.js';
import { table, toToml } from './arbitraries.js';
import { projectWith, slashes, TEAM, USER } from './fixtures.js';

const FILES = {
  '_bmad/acme/custom/pm.toml': '[agent]\nrole = "Follows policy."\n',
  [TEAM]: '[agent]\nprinciples = [\n  "Cite it.",\n]\n\n[[agent.menu]]\ncode = "CP"\nprompt = "Our way."\n',
  [USER]: '[agent]\nrole = "Mine."\n',
};

test('on a terminal: each value and item with its layer and line, and what it replaced', () => {
  const { stdout } = projectWith(FILES).ok('resolve -s pm --explain -k agent.role -k agent.principles -k agent.menu');
  expect(slashes(stdout)).toMatchInlineSnapshot(`
    "Layers, of which later ones win:
      defaults     .claude/skills/pm/customize.toml
      module acme  _bmad/acme/custom/pm.toml
      team         _bmad/custom/pm.toml
      user         _bmad/custom/pm.user.toml

    agent.role
      user:2         "Mine."
                     replaces module acme:2 "Follows policy."
                     replaces defaults:5 "Plans the product."
    agent.principles
      defaults:6     "Ask why."
      defaults:6     "Ship small."
      team:3         "Cite it."
    agent.menu
      team:6         code = "CP"
                       prompt = "Our way."
                     replaces defaults:11 { code = "CP", description = "Create a PRD", skill = "prd" }
      defaults:16    code = "EX"
                       description = "Explain"
                       prompt = "Explain it."
    "
  `);
});

test('as JSON', () => {
  const project = projectWith(FILES);
  const { layers, values } = project.ok('resolve -s pm --explain --json').json;
  expect(layers.map(({ layer }) => layer)).toEqual(['defaults', 'module', 'team', 'user']);
  expect(values.find(({ key }) => key === 'agent.menu[0]')).toEqual({
    key: 'agent.menu[0]',
    path: ['agent', 'menu', 0],
    value: { code: 'CP', prompt: 'Our way.' },
    layer: 'team',
    file: project.path(TEAM),
    line: 6,
    replaced: [{ value: { code: 'CP', description: 'Create a PRD', skill: 'prd' }, ...layers[0], line: 11 }],
  });
});

function leaves(value, path = []) {
  if (Array.isArray(value) && value.length) return value.map((_, index) => [...path, index]);
  if (!(value instanceof Map) || (path.length && !value.size)) return [path];
  return [...value].flatMap(([key, item]) => leaves(item, [...path, key]));
}

test('the explanation holds exactly the merged values, each with a line', () => {
  fc.assert(
    fc.property(fc.array(table, { minLength: 1, maxLength: 4 }), (tables) => {
      const layers = tables.map(toToml).map((text) => ({ layer: 'team', file: '', text, table: parseToml(text, '') }));
      const merged = mergeLayers(layers);
      const entries = explainLayers(layers);
      expect(entries.map(({ path }) => path)).toEqual(leaves(merged));
      for (const { path, value, line } of entries) {
        expect(value).toEqual(valueAt(merged, path));
        expect(line).toBeGreaterThan(0);
      }
    }),
    { numRuns: 300 },
  );
});
