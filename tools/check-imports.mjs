// Fails when an import in src/ points up the list of layers, or when code that must be pure could reach the disk.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import glob from 'fast-glob';

const LAYERS = [
  ['cli'],
  ['authoring', 'doctor', 'customize', 'method'],
  ['install'],
  ...['inspect', 'report', 'user', 'plan', 'outputs', 'gather', 'intent', 'start'].map((step) => [`install/${step}`]),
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
  'install/{intent,outputs,report}/**/*.ts',
  'overrides/skill/render-skill.ts',
  'overrides/skill/derive-override.ts',
];

// Inside install/, what only some files may know.
const SECRETS = [
  {
    what: 'the request',
    pattern: /start\/request\.js'/,
    knownTo: /^install\/(start\/|intent\/|inspect\/|plan-install\.ts)/,
  },
  {
    what: 'core, the help rows or the answers',
    pattern: /'core'|\.\.\/(catalog|answers)\//,
    knownTo: /^install\/(start\/|outputs\/bmad\/|gather\/core-rules\.ts)/,
  },
];

// Each of these has a job in the program, and no hand-written code may take it over.
const CHOSEN = ['smol-toml', 'yaml', 'csv-parse', 'csv-stringify', 'fast-glob', 'fs-extra', '@clack/prompts'];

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

/** The functions for files and processes that are left once a bundler has shaken out all that `starts` do not use. */
function reachedCalls(starts) {
  const contents = starts.map((file, index) => `export * as file${index} from './${file}';`).join('\n');
  const options = {
    stdin: { contents, resolveDir: root },
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  };
  const { text } = buildSync(options).outputFiles[0];
  const imports = text.matchAll(/^import ([^;]+) from "(?:node:fs|node:child_process|fs-extra|fast-glob)[^"]*";/gm);
  const names = [...imports].flatMap(([, list]) => list.split(',').map((one) => /(\w+)\W*$/.exec(one)[1]));
  const parts = text.replace(/^import [^;]+;/gm, '').split(/^\/\/ (?=\S+\.ts$)/m);
  return names.flatMap((name) =>
    parts.filter((part) => new RegExp(`\\b${name}[(.]`).test(part)).map((part) => `${name} in ${part.split('\n')[0]}`),
  );
}

const pure = glob.sync(PURE, { cwd: root });
for (const start of reachedCalls(pure).length ? pure : []) {
  for (const call of reachedCalls([start])) problems.push(`${start}: must be pure, and reaches ${call}`);
}

for (const file of files.filter((name) => name.startsWith('install/'))) {
  const text = readFileSync(path.join(root, file), 'utf8');
  for (const { what, pattern, knownTo } of SECRETS)
    if (pattern.test(text) && !knownTo.test(file)) problems.push(`${file}: must not know ${what}`);
}

const sources = files.map((file) => readFileSync(path.join(root, file), 'utf8')).join('\n');
for (const name of CHOSEN) {
  const use = new RegExp(`(^import (?!type )[^;]* from |\\brequire\\(|\\bawait import\\()'${name}['/]`, 'm');
  if (!use.test(sources)) problems.push(`${name}: no file imports this package, though it was chosen for a job`);
}

if (/\b(rm|cp)Sync\(/.test(sources))
  problems.push('rmSync and cpSync fail on Windows in some versions of Node. Use files/trees.ts.');

console.log(problems.join('\n') || `Imports point one way in ${files.length} files.`);
process.exitCode = problems.length ? 1 : 0;
