// Fails when an import in src/ points up the list of layers, or when the planner could reach the disk.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';

const LAYERS = [
  ['cli'],
  ['activate', 'authoring', 'documents', 'doctor', 'tracking', 'register'],
  ['install'],
  ['install/report'],
  ['install/takeover'],
  ['install/generate'],
  ['install/select'],
  ['answers'],
  ['sources', 'targets'],
  ['modules', 'catalog'],
  ['customize', 'config'],
  ['change'],
  ['project'],
  ['files'],
];
const PURE = ['change/make-plan.ts', 'config/merge.ts'];

const root = process.argv[2] ?? 'src';
const layerOf = (file) => LAYERS.findLastIndex((folders) => folders.some((folder) => file.startsWith(`${folder}/`)));

function importsOf(file) {
  const text = readFileSync(path.join(root, file), 'utf8');
  const statements = text.matchAll(/^(?:import|export) (type )?[^;]*?from '([^']+)'|\bimport\('([^']+)'\)/gm);
  return [...statements].map(([, typeOnly, fixed, lazy]) => {
    const name = fixed ?? lazy;
    const local = name.startsWith('.');
    const target = local ? path.posix.join(path.posix.dirname(file), name).replace(/\.js$/, '.ts') : name;
    return { target, local, typeOnly };
  });
}

const files = glob.sync('*/**/*.ts', { cwd: root });
const problems = files.flatMap((file) => {
  if (layerOf(file) === -1) return [`${file}: its folder is in no layer`];
  return importsOf(file)
    .filter(({ target, local }) => local && layerOf(target) < layerOf(file))
    .map(({ target }) => `${file}: imports ${target}, which is in a higher layer`);
});

for (const start of PURE.filter((file) => files.includes(file))) {
  const reached = new Set([start]);
  for (const file of reached) {
    for (const { target, local, typeOnly } of importsOf(file)) {
      if (local && !typeOnly) reached.add(target);
      if (/^(node:fs|fs-extra)/.test(target) && !typeOnly) problems.push(`${start}: reaches ${target} through ${file}`);
    }
  }
}

console.log(problems.join('\n') || `Imports point one way in ${files.length} files.`);
process.exitCode = problems.length ? 1 : 0;
