import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { peer } from '../../tools/peers.mjs';
import { CHECKOUT } from '../support/sandbox.js';
import { copyOfCheckout, npx, projectWith, tarball } from './support.js';

function gitUrl(project) {
  const copy = copyOfCheckout(project);
  copy.commit();
  return `git+${copy.url}`;
}

test.each([
  ['a tarball', tarball],
  ['a git URL', gitUrl],
])('installed from %s, the package is whole and has no dependency', (_, specOf) => {
  const project = projectWith(specOf);
  expect(fs.readdirSync(project.path('node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['bmad']);
  npx(project, 'bmad', 'install', '--yes');
  npx(project, 'bmad', 'doctor');
  // The lock holds hashes of the runtime, so every build of one commit must give the same bytes.
  const fromCheckout = project.at('../other/project');
  fromCheckout.ok('install --yes');
  expect(project.read('_bmad/bmad.lock')).toBe(fromCheckout.read('_bmad/bmad.lock'));

  npx(project, 'bmad', 'install', '--directory', 'b', '--custom-source', peer('bmad-method'), '--modules', 'bmm');
  expect(fs.readdirSync(project.path('b/.claude/skills'))).toHaveLength(29);
  project.remove('node_modules');
  expect(project.runtime('resolve --skill bmad-agent-pm --key agent.name').json).toEqual({ 'agent.name': 'John' });
});

test('the library works through import and require, and has types', () => {
  const project = projectWith(tarball).write({
    '_bmad/custom/bmad-agent-pm.toml': '[agent]\nprincipals = ["x"]\n',
    'use.mjs': `import { apply, BmadError, lint, plan, resolve } from 'bmad';
const planned = await plan({ tools: ['cline'] });
const applied = await apply({ tools: ['cline'] });
console.log(JSON.stringify([
  planned.files.length === applied.files.length,
  (await plan()).files,
  (await resolve({ skill: 'bmad-agent-pm' })).values.agent.name,
  applied.warnings.map(({ code }) => code),
  lint('.cline/skills/bmad-help').status,
  await apply({ tools: ['clin'] }).catch((error) => error instanceof BmadError && error.code),
]));`,
    'use.cjs': `const { merge } = require('bmad');
console.log(JSON.stringify([...merge(new Map([['a', ['x']]]), new Map([['a', ['y']]]))]));`,
    'typed.mts': `import { plan } from 'bmad';
export const codes: string[] = (await plan({ modules: ['bmm'] })).modules.map(({ code }) => code);
// @ts-expect-error
await plan({ modules: 1 });`,
  });
  expect(project.run(process.execPath, ['use.mjs']).json).toEqual([
    true,
    [],
    'John',
    ['misspelt-key'],
    'pass',
    'unknown-tool',
  ]);
  expect(project.run(process.execPath, ['use.cjs']).json).toEqual([['a', ['x', 'y']]]);
  const [tsc, types] = ['typescript/bin/tsc', '@types'].map((name) => path.join(CHECKOUT, 'node_modules', name));
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--typeRoots', types, '--types', 'node'];
  expect(project.run(process.execPath, [tsc, ...flags, 'typed.mts']).stdout).toBe('');
});
