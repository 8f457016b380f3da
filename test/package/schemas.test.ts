import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import glob from 'fast-glob';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { RESERVED_FOLDERS } from '../../src/project/layout.js';
import { isModuleCode } from '../../src/project/names.js';
import { peer } from '../../tools/peers.mjs';
import { CHECKOUT } from '../support/sandbox.js';

const read = (file) => fs.readFileSync(path.resolve(CHECKOUT, file), 'utf8');

function checker(name, parse) {
  const validate = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(read(`schemas/${name}.schema.json`)));
  return (text) => (validate(parse(text)) ? undefined : validate.errors[0].instancePath);
}

const faultInOverride = checker('override', parseToml);
const faultInModule = checker('module', parseYaml);

test.each([
  ['customize.toml', faultInOverride, 50],
  ['module.yaml', faultInModule, 4],
])('every %s of the library and of bmad-method fits its schema', (name, faultIn, fewest) => {
  const folders = [path.join(CHECKOUT, 'skills'), path.join(peer('bmad-method'), 'src')];
  const files = folders.flatMap((cwd) => glob.sync(`**/${name}`, { cwd, absolute: true }));
  expect(files.length).toBeGreaterThan(fewest);
  expect(files.filter((file) => faultIn(read(file)) !== undefined)).toEqual([]);
});

test('every override in the manual fits the schema', () => {
  const blocks = glob
    .sync('docs/*.md', { cwd: CHECKOUT })
    .flatMap((page) => [...read(page).matchAll(/^```toml[^\n]*\n(.*?)^```/gms)]);
  const overrides = blocks
    .map(([, text]) => text)
    .filter((text) => /^\[+(agent|workflow|skill|policy)\b/m.test(text) && !text.includes('[bmod]'));
  expect(overrides.length).toBeGreaterThan(2);
  expect(overrides.filter((text) => faultInOverride(text) !== undefined)).toEqual([]);
});

test.each([
  ['[[agent.menu]]\ncode = "A"\nhidden = true', undefined],
  ['[skill]\nappend = ["x"]\n[[skill.replace]]\nfind = "a"\nwith = ""', undefined],
  ['principles = ["x"]', '/principles'],
  ['[agent]\nprinciples = "x"', '/agent/principles'],
  ['[[agent.menu]]\ncode = "A"\nskill = "a"\nprompt = "b"', '/agent/menu/0'],
  ['[skill]\napend = ["x"]', '/skill'],
  ['[skill.front_matter]\nname = "x"', '/skill/front_matter'],
  ['[[skill.section]]\nheading = "Style"', '/skill/section/0'],
  ['[policy]\nhidden_text = "deny"', '/policy/hidden_text'],
])('the override %j has its fault at %s', (text, place) => {
  expect(faultInOverride(text)).toBe(place);
});

test('the module schema takes the codes that bmad takes, and finds a wrong question', () => {
  for (const code of ['ab', 'a', 'Ab', '2d', 'a-b', '-ab', 'ab-', 'a'.repeat(21), ...RESERVED_FOLDERS])
    expect([code, faultInModule(`code: "${code}"`) === undefined]).toEqual([code, isModuleCode(code)]);
  expect(faultInModule('code: ab\ntone: { prompt: Tone?, single-select: [] }')).toBe('/tone/single-select');
});
