// Writes dist/lib/ in two passes. esbuild splits code by what each command needs, but only into ES modules, and into
// some hundred small pieces. A few CommonJS files start faster, so the second pass joins the pieces into chunks.
import path from 'node:path';
import * as esbuild from 'esbuild';
import glob from 'fast-glob';
import fs from 'fs-extra';
import { assignChunks, START } from './assign-chunks.mjs';

const ENTRIES = {
  start: 'src/cli/start.ts',
  main: 'src/cli/package-main.ts',
  register: 'src/cli/register-main.ts',
  runtime: 'src/cli/runtime-main.ts',
  index: 'src/index.ts',
};

/** Node prints the whole line of an uncaught error, and git shows the whole line of a change. */
const LINE_LIMIT = 500;

/** Loading node:child_process takes several milliseconds, and most runs start no process. */
const lateChildProcess = {
  name: 'late-child-process',
  setup(build) {
    build.onResolve({ filter: /^node:child_process$/ }, ({ path: name }) => ({ path: name, namespace: 'late' }));
    const exports = ['spawn', 'spawnSync', 'execFile', 'execFileSync'].map(
      (name) => `exports.${name} = (...args) => require('child_process').${name}(...args);`,
    );
    build.onLoad({ filter: /./, namespace: 'late' }, () => ({ contents: exports.join('\n') }));
  },
};

/** A library that the source loads with require() anywhere gets a file of its own, which is read only when asked for. */
function findLateLibraries() {
  const required = (file) => [...fs.readFileSync(file, 'utf8').matchAll(/\brequire\('([\w-]+(?:\/[\w-]+)?)'\)/g)];
  return [...new Set(glob.sync('src/**/*.ts').flatMap((file) => required(file).map(([, name]) => name)))].sort();
}

const lateLibraries = (names) => ({
  name: 'late-libraries',
  setup(build) {
    build.onResolve({ filter: /^\w/ }, ({ path: name, importer }) =>
      names.includes(name) && importer.endsWith('.ts') ? { path: `late:${name}`, external: true } : undefined,
    );
  },
});

const chunkOfLibrary = (name) => `only-${name.split('/')[0]}.cjs`;

async function buildLateLibrary(name, options) {
  const chunk = chunkOfLibrary(name);
  const settings = { entryPoints: [name], format: 'cjs', lineLimit: LINE_LIMIT, metafile: true };
  const { metafile } = await esbuild.build({ ...options, ...settings, outfile: `dist/lib/${chunk}` });
  return { chunk, inputs: Object.keys(metafile.inputs) };
}

/** A chunk hands over its values once, when it has loaded. So no export may change later. */
function refuseChangingExports(inputs) {
  for (const [file, { imports }] of Object.entries(inputs)) {
    if (file.startsWith('src/') && /^export let /m.test(fs.readFileSync(file, 'utf8')))
      throw new Error(`${file} has an "export let". Export a function that returns the value.`);
    const required = imports.find((used) => used.kind === 'require-call' && inputs[used.path]?.format === 'esm');
    if (required) throw new Error(`${file} calls require() on the ES module ${required.path}. Use import().`);
  }
}

async function splitIntoPieces(options) {
  const libraries = findLateLibraries();
  const { outputFiles, metafile } = await esbuild.build({
    ...options,
    entryPoints: ENTRIES,
    format: 'esm',
    splitting: true,
    outdir: 'dist/lib',
    plugins: [...options.plugins, lateChildProcess, lateLibraries(libraries)],
    metafile: true,
    write: false,
  });
  refuseChangingExports(metafile.inputs);
  const texts = new Map(outputFiles.map((file) => [pieceAt(path.basename(file.path)), file.text]));
  return { ...metafile, texts, libraries };
}

const pieceAt = (specifier) => `dist/lib/${path.posix.basename(specifier)}`;

/**
 * Gives each export of a piece a key in the exports of its chunk. A piece that is loaded by `import()` is handed over
 * whole, as one object, so it has one key.
 */
function keysOf(pieces, outputs, minify) {
  const keys = new Map();
  let count = 0;
  const nextKey = (name) => `${minify ? '_' : `${name}_`}${(count++).toString(36)}`;
  for (const piece of pieces) {
    const { exports, entryPoint } = outputs[piece];
    keys.set(piece, { whole: entryPoint && nextKey('module'), names: exports.map((name) => [name, nextKey(name)]) });
  }
  return keys;
}

function entryOfChunk(chunk, pieces, keys) {
  const lines = [];
  const handedOver = [];
  for (const piece of pieces) {
    const { whole, names } = keys.get(piece);
    lines.push(`import { ${names.map(([name, key]) => `${name} as ${key}`)} } from './${path.basename(piece)}';`);
    if (whole) handedOver.push(`${whole}: { ${names.map(([name, key]) => `${name}: ${key}`)} }`);
    else handedOver.push(...names.map(([, key]) => key));
  }
  if (chunk !== START) return [...lines, `module.exports = { ${handedOver} };`].join('\n');
  // The other chunks and the library load this file too, and then it must start nothing.
  const ending = [`module.exports = { start, ${handedOver} };`, 'if (require.main === module) start();'];
  return [...lines, "import { start } from './start.js';", ...ending].join('\n');
}

/** Serves the pieces of `chunk` as they are, and each other piece as a few lines that read it from its own chunk. */
function piecesPlugin(chunk, { texts, chunkOf, keys }) {
  const specifierOf = (other) =>
    chunk === START ? `./${path.posix.join('lib', other)}` : other === START ? START : `./${other}`;
  const requireLater = (_, specifier) => {
    const piece = pieceAt(specifier);
    return `Promise.resolve().then(() => require("${specifierOf(chunkOf.get(piece))}").${keys.get(piece).whole})`;
  };
  const load = (piece) => {
    if (chunkOf.get(piece) !== chunk) {
      const names = keys.get(piece).names.map(([name, key]) => `${key} as ${name}`);
      return `export { ${names} } from '${specifierOf(chunkOf.get(piece))}';`;
    }
    if (chunk === START && texts.get(piece).includes('__dirname'))
      throw new Error('The start file is not in lib/, so code that uses __dirname must stay out of it.');
    return texts
      .get(piece)
      .replace(/\bimport\("(\.\/[^"]+\.js)"\)/g, requireLater)
      .replace(/[\w$]+\((?="late:)/g, 'require(')
      .replace(/"late:([^"]+)"/g, (_, name) => `"${specifierOf(chunkOfLibrary(name))}"`);
  };
  return {
    name: 'pieces',
    setup(build) {
      build.onResolve({ filter: /^\..*\.cjs$/ }, () => ({ external: true }));
      build.onResolve({ filter: /^\.\/.*\.js$/ }, (found) => ({ path: pieceAt(found.path), namespace: 'piece' }));
      build.onLoad({ filter: /./, namespace: 'piece' }, (found) => ({ contents: load(found.path) }));
    },
  };
}

/** Returns the source files that went in, and the chunks of the project runtime and of the register script. */
export async function buildChunks(options) {
  const { inputs, outputs, texts, libraries } = await splitIntoPieces(options);
  const { chunks, runtimeChunks, registerChunks } = assignChunks(outputs, ENTRIES);
  const chunkOf = new Map([...chunks].flatMap(([chunk, pieces]) => pieces.map((piece) => [piece, chunk])));
  const keys = new Map([...chunks.values()].flatMap((pieces) => [...keysOf(pieces, outputs, options.minify)]));
  const join = ([chunk, pieces]) =>
    esbuild.build({
      ...options,
      // The library's entry keeps its own exports, in the form that lets `import { … } from 'bmad'` work.
      ...(chunk === 'index.cjs'
        ? { entryPoints: ['./index.js'] }
        : { stdin: { contents: entryOfChunk(chunk, pieces, keys) } }),
      format: 'cjs',
      lineLimit: LINE_LIMIT,
      banner: chunk === START ? { js: '#!/usr/bin/env node' } : {},
      plugins: [piecesPlugin(chunk, { texts, chunkOf, keys })],
      outfile: `dist/lib/${chunk}`,
    });
  await Promise.all([...chunks].map(join));
  const late = await Promise.all(libraries.map((name) => buildLateLibrary(name, options)));
  const lateInputs = late.flatMap((library) => library.inputs);
  const inputsOf = (chunk) => chunks.get(chunk).flatMap((piece) => Object.keys(outputs[piece].inputs));
  const asksFor = (name) => (chunk) => chunks.get(chunk).some((piece) => texts.get(piece).includes(`"late:${name}"`));
  const forRegister = libraries.filter((name) => registerChunks.some(asksFor(name))).map(chunkOfLibrary);
  return {
    inputs: [...Object.keys(inputs), ...lateInputs],
    runtimeInputs: [...[START, ...runtimeChunks].flatMap(inputsOf), ...lateInputs],
    runtimeChunks: [...runtimeChunks, ...late.map(({ chunk }) => chunk)],
    registerChunks: [...registerChunks, ...forRegister],
  };
}
