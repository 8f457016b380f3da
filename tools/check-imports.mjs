// Fails when an import in src/ points up the list of layers, or when code that must be pure could reach the disk.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import glob from 'fast-glob';

const LAYERS = [
  ['cli'],
  ['authoring', 'doctor', 'customize', 'method'],
  ['install'],
  ['answers'],
  ['sources', 'targets'],
  ['modules', 'catalog'],
  ['overrides'],
  ['change'],
  ['project'],
  ['files'],
];
// These are handed all that they need. What they know of the project comes from the snapshot.
const PURE = [
  'change/make-plan.ts',
  'overrides/layers/merge.ts',
  'answers/plan-config.ts',
  'install/outputs/wanted-files.ts',
  'overrides/skill/render-skill.ts',
  'overrides/skill/derive-override.ts',
];

const root = process.argv[2] ?? 'src';
const layerOf = (file) => LAYERS.findLastIndex((folders) => folders.some((folder) => file.startsWith(`${folder}/`)));

function importsOf(file) {
  const text = readFileSync(path.join(root, file), 'utf8');
  const statements = text.matchAll(/^(?:import|export) [^;]*?from '([^']+)'|\bimport\('([^']+)'\)/gm);
  return [...statements].map(([, fixed, lazy]) => {
    const name = fixed ?? lazy;
    const local = name.startsWith('.');
    const target = local ? path.posix.join(path.posix.dirname(file), name).replace(/\.js$/, '.ts') : name;
    return { target, local };
  });
}

const files = glob.sync('*/**/*.ts', { cwd: root });
const problems = files.flatMap((file) => {
  if (layerOf(file) === -1) return [`${file}: its folder is in no layer`];
  return importsOf(file)
    .filter(({ target, local }) => local && layerOf(target) < layerOf(file))
    .map(({ target }) => `${file}: imports ${target}, which is in a higher layer`);
});

/** The functions for files and processes that are left once a bundler has shaken out all that `start` does not use. */
function reachedCalls(start) {
  const entryPoints = [path.join(root, start)];
  const options = { entryPoints, bundle: true, write: false, format: 'esm', platform: 'node', packages: 'external' };
  const { text } = buildSync(options).outputFiles[0];
  const imports = text.matchAll(/^import ([^;]+) from "(?:node:fs|node:child_process|fs-extra|fast-glob)[^"]*";/gm);
  const names = [...imports].flatMap(([, list]) => list.split(',').map((one) => /(\w+)\W*$/.exec(one)[1]));
  const parts = text.replace(/^import [^;]+;/gm, '').split(/^\/\/ (?=\S+\.ts$)/m);
  return names.flatMap((name) =>
    parts.filter((part) => new RegExp(`\\b${name}[(.]`).test(part)).map((part) => `${name} in ${part.split('\n')[0]}`),
  );
}

for (const start of PURE.filter((file) => files.includes(file))) {
  for (const call of reachedCalls(start)) problems.push(`${start}: must be pure, and reaches ${call}`);
}

console.log(problems.join('\n') || `Imports point one way in ${files.length} files.`);
process.exitCode = problems.length ? 1 : 0;
