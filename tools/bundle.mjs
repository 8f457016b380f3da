// Writes the code of dist/. esbuild compiles the source and drops what is unused, but it splits only into ES modules.
// Rollup makes CommonJS files of those, which start faster, and esbuild minifies them.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import * as esbuild from 'esbuild';
import glob from 'fast-glob';
import fs from 'fs-extra';
import { rollup } from 'rollup';

const ENTRIES = {
  start: 'src/cli/start.ts',
  main: 'src/cli/package-main.ts',
  register: 'src/cli/register-main.ts',
  runtime: 'src/cli/runtime-main.ts',
  index: 'src/index.ts',
};

const START = 'bmad.cjs';

/**
 * Each file that Node opens costs time, so code that the same commands need shares one. The commands are named by the
 * source files at which they begin. The first table that has a use for some code decides; Rollup places the rest.
 */
const COMMANDS = [
  {
    cli: /cli\/runtime-main/,
    inputs: /discover-inputs\./,
    install: /cli\/package-main|commands\/(install|update|add)\./,
  },
  {
    lookup: /commands\/(activate|resolve|config|discover|init|register)\./,
    documents: /commands\/doc\.|documents\//,
    authoring: /commands\/(lint|new)\./,
    tracking: /commands\/(next|sprint|coverage)\./,
  },
  { git: /git\/fetch-git\./ },
];

/** Node prints the whole line of an uncaught error, and git shows the whole line of a change. */
const LINE_LIMIT = 500;

const HASHED = /-[A-Z\d]{8}\.js\b/g;

/** Loading node:child_process takes several milliseconds, and most runs start no process. */
const lateChildProcess = {
  name: 'late-child-process',
  setup(build) {
    build.onResolve({ filter: /^node:child_process$/ }, ({ path: name }) => ({ path: name, namespace: 'late' }));
    const exports = ['spawn', 'spawnSync', 'execFile', 'execFileSync'].map(
      (name) => `export const ${name} = (...args) => require('child_process').${name}(...args);`,
    );
    build.onLoad({ filter: /./, namespace: 'late' }, () => ({ contents: exports.join('\n') }));
  },
};

const required = (code) => [...code.matchAll(/\brequire\(['"]([\w@/.-]+)['"]\)/g)].map(([, name]) => name);

/** A library that the source loads with require() anywhere gets a file of its own, which is read only when asked for. */
function findLateLibraries() {
  const names = glob.sync('src/**/*.ts').flatMap((file) => required(fs.readFileSync(file, 'utf8')));
  const libraries = names.filter((name) => !isBuiltin(name) && !name.startsWith('.')).sort();
  return new Map(
    libraries.map((name) => [name, `lib/${name.replace(/^@|\/sync$/g, '').replaceAll('/', '-')}.npm.cjs`]),
  );
}

async function buildLibrary([name, file], options) {
  const settings = { entryPoints: [name], format: 'cjs', lineLimit: LINE_LIMIT, metafile: true };
  const { metafile } = await esbuild.build({ ...options, ...settings, outfile: `dist/${file}` });
  return [name, { inputs: metafile.inputs, imports: [], later: [] }];
}

/** The source as ES modules in memory: for each its code, its source files, and what it loads at once and later. */
async function compile(options, libraries) {
  const keepOut = (build) =>
    build.onResolve({ filter: /^[\w@]/ }, ({ path: name, importer }) =>
      libraries.has(name) && importer.endsWith('.ts') ? { path: name, external: true } : undefined,
    );
  const { outputFiles, metafile } = await esbuild.build({
    ...options,
    entryPoints: ENTRIES,
    format: 'esm',
    splitting: true,
    outdir: '.',
    minify: false,
    minifySyntax: options.minify,
    minifyWhitespace: options.minify,
    plugins: [lateChildProcess, { name: 'late-libraries', setup: keepOut }],
    metafile: true,
    write: false,
  });
  // Paths, and the hashes that esbuild makes of them, differ between package managers, and must not reach the result.
  const numbers = new Map(outputFiles.map(({ path: file }, index) => [file.match(HASHED)?.[0], `-${index}.js`]));
  const withoutPaths = (text) =>
    text.replace(HASHED, (hash) => numbers.get(hash) ?? hash).replace(/(?<=__(?:commonJS|esm)\(\{\s*)"[^"]+"/g, 'load');
  const moduleOf = ({ path: file, text }) => {
    const { inputs, imports, entryPoint } = metafile.outputs[path.basename(file)];
    const own = imports.filter(({ external, path: name }) => !external || libraries.has(name));
    const [atOnce, later] = [true, false].map((isStatic) =>
      own.filter(({ kind }) => (kind === 'import-statement') === isStatic).map((one) => withoutPaths(one.path)),
    );
    // The result is CommonJS, so each file has a require() of its own.
    const code = withoutPaths(text).replaceAll('__require(', 'require(');
    return [withoutPaths(path.basename(file)), { code, inputs, entryPoint, imports: atOnce, later }];
  };
  return new Map(outputFiles.map(moduleOf));
}

function reachedFrom(starts, modules, { lazily = false } = {}) {
  const reached = new Set(starts);
  for (const name of reached) {
    const { imports, later } = modules.get(name);
    for (const next of lazily ? [...imports, ...later] : imports) reached.add(next);
  }
  return reached;
}

/** Whoever needs a module needs what it imports, so no two of these groups import each other. */
function grouping(modules, { runtime, register }) {
  const inStart = reachedFrom(['start.js'], modules);
  const neededBy = (pattern) =>
    reachedFrom(
      [...modules.keys()].filter((id) => pattern.test(modules.get(id).entryPoint ?? '')),
      modules,
    );
  const tables = COMMANDS.map((table) => Object.entries(table).map(([name, pattern]) => [name, neededBy(pattern)]));
  // The register script is joined from whole files, so they must hold nothing else.
  tables[0].push(['register', register]);
  return (id) => {
    // `resolve` and `activate` run each time that a skill starts, and read this one file.
    if (inStart.has(id)) return 'start';
    if (Object.hasOwn(ENTRIES, path.parse(id).name)) return undefined;
    const usersIn = (table) => table.filter(([, needed]) => needed.has(id)).map(([name]) => name);
    const users = tables.map(usersIn).find((names) => names.length);
    return users && `${runtime.has(id) ? 'for' : 'package'}-${users.join('-')}`;
  };
}

/** A name that stays the same from one release to the next: that of the largest source file or package in the chunk. */
function nameAfterContent({ name, moduleIds, facadeModuleId }, modules) {
  if (/^(for|package)-/.test(name) && !facadeModuleId) return `lib/${name}.cjs`;
  const sizes = moduleIds.flatMap((id) => Object.entries(modules.get(id).inputs));
  const [largest] = sizes.sort(([, a], [, b]) => b.bytesInOutput - a.bytesInOutput);
  const file = modules.get(facadeModuleId)?.entryPoint ?? largest?.[0] ?? 'helpers';
  const library = /.*node_modules\/(?:@[^/]+\/)?([^/]+)/.exec(file)?.[1];
  return `lib/${library ? `${library}-part` : path.posix.parse(file).name.replace(/\W/g, '-')}.cjs`;
}

async function link(modules, manualChunks) {
  const serve = {
    name: 'compiled',
    resolveId: (id) => (id.startsWith('./') ? id.slice(2) : false),
    load: (id) => modules.get(id).code,
  };
  const linked = await rollup({
    input: Object.fromEntries(Object.keys(ENTRIES).map((name) => [name, `./${name}.js`])),
    plugins: [serve],
    preserveEntrySignatures: 'allow-extension',
    treeshake: false,
    onwarn: ({ code, message }) => {
      if (code !== 'UNUSED_EXTERNAL_IMPORT') throw new Error(message);
    },
  });
  const { output } = await linked.generate({
    format: 'cjs',
    entryFileNames: ({ name }) => (name === 'start' ? START : `lib/${name}.cjs`),
    chunkFileNames: (chunk) => nameAfterContent(chunk, modules),
    manualChunks,
    generatedCode: { preset: 'es2015', symbols: false },
    hoistTransitiveImports: false,
    externalLiveBindings: false,
    minifyInternalExports: true,
    freeze: false,
  });
  return output;
}

async function writeChunk({ fileName, code }, libraries, { minify, target, supported }) {
  const isStart = fileName === START;
  if (isStart && code.includes('__dirname'))
    throw new Error('The start file is not in lib/, so code that uses __dirname must stay out of it.');
  const located = code.replace(/\brequire\(['"]([^'"]+)['"]\)/g, (call, name) =>
    libraries.has(name) ? `require('./${isStart ? libraries.get(name) : path.basename(libraries.get(name))}')` : call,
  );
  // The other chunks and the library load the start file too, and then it must start nothing.
  const whole = isStart ? `#!/usr/bin/env node\n${located}if (require.main === module) start();\n` : located;
  const settings = { minify, target, supported, format: 'cjs', legalComments: 'none', lineLimit: LINE_LIMIT };
  fs.outputFileSync(`dist/${fileName}`, (await esbuild.transform(whole, settings)).code);
}

/** For the package, the project runtime and the register script: their files in dist/, and the source files in those. */
export async function bundle(options) {
  const libraries = findLateLibraries();
  const [compiled, ...built] = await Promise.all([
    compile(options, libraries),
    ...[...libraries].map((library) => buildLibrary(library, options)),
  ]);
  const modules = new Map([...compiled, ...built]);
  const allOf = (...entries) =>
    reachedFrom(
      entries.map((name) => `${name}.js`),
      modules,
      { lazily: true },
    );
  const [runtime, register] = [allOf('start', 'runtime', 'register'), allOf('register')];
  const chunks = await link(modules, grouping(modules, { runtime, register }));
  await Promise.all(chunks.map((chunk) => writeChunk(chunk, libraries, options)));
  const fileOf = new Map(chunks.flatMap(({ fileName, moduleIds }) => moduleIds.map((id) => [id, fileName])));
  const describe = (ids) => {
    const files = [...new Set([...ids].map((id) => libraries.get(id) ?? fileOf.get(id)))].sort();
    const needed = chunks.flatMap(({ fileName, imports }) => (files.includes(fileName) ? imports : []));
    // A project has runtime.cjs under another name.
    const lacking = needed.find(
      (file) => file.endsWith('.cjs') && (!files.includes(file) || /runtime\.cjs/.test(file)),
    );
    if (lacking) throw new Error(`${lacking} is loaded by a file that travels without it.`);
    return { files, inputs: [...ids].flatMap((id) => Object.keys(modules.get(id).inputs)) };
  };
  return { all: describe([...modules.keys()]), runtime: describe(runtime), register: describe(register) };
}
