// esbuild splits the code by what each command needs, but only into ES modules, and into some hundred of them.
// CommonJS starts faster, and so do a few larger files, so Rollup joins the pieces again.
import path from 'node:path';
import * as esbuild from 'esbuild';
import fs from 'fs-extra';
import { rollup } from 'rollup';

const ENTRIES = { package: 'src/cli/package-main.ts', runtime: 'src/cli/runtime-main.ts', index: 'src/index.ts' };

/** Lazily loaded code that may share files. Any other that is loaded lazily is a family of its own. */
const FAMILIES = {
  cli: /cli\/runtime-main/,
  install: /cli\/package-main|commands\/(install|update|add|remove|uninstall)\./,
  activate: /commands\/(activate|resolve|config|discover)\.|find-facts|discover-inputs/,
  documents: /commands\/doc\.|documents\//,
  authoring: /commands\/(lint|new)\./,
  tracking: /commands\/(next|sprint|coverage)\./,
  setup: /commands\/(init|register)\.|set-config|refresh-views/,
};

/** Loading node:child_process takes several milliseconds, and most runs start no process. */
const lateChildProcess = {
  name: 'late-child-process',
  setup(build) {
    build.onResolve({ filter: /^node:child_process$/ }, ({ path: name }) => ({ path: name, namespace: 'late' }));
    const exports = ['spawn', 'spawnSync'].map(
      (name) => `export const ${name} = (...args) => require('child_process').${name}(...args);`,
    );
    build.onLoad({ filter: /./, namespace: 'late' }, () => ({ contents: exports.join('\n') }));
  },
};

function reachedFrom(start, outputs, { lazily }) {
  const reached = new Set([start]);
  for (const piece of reached) {
    for (const { path: next, external, kind } of outputs[piece].imports) {
      if (!external && (lazily || kind !== 'dynamic-import')) reached.add(next);
    }
  }
  return reached;
}

/** Names the file of each piece after the families that need it. So no file holds what the runtime lacks a use for. */
function fileNames(outputs) {
  const starts = Object.keys(outputs).filter((piece) => outputs[piece].entryPoint);
  const runtime = starts.find((piece) => outputs[piece].entryPoint === ENTRIES.runtime);
  const inRuntime = reachedFrom(runtime, outputs, { lazily: true });
  const families = new Map(Object.keys(outputs).map((piece) => [piece, new Set()]));
  for (const start of starts) {
    const { entryPoint } = outputs[start];
    const known = Object.keys(FAMILIES).find((name) => FAMILIES[name].test(entryPoint));
    if (!known && inRuntime.has(start)) throw new Error(`${entryPoint} is in the runtime, so it needs a family`);
    for (const piece of reachedFrom(start, outputs, { lazily: false })) families.get(piece).add(known ?? 'other');
  }
  const nameOf = (piece) => {
    const users = Object.keys(FAMILIES).filter((name) => families.get(piece).has(name));
    if (Object.values(ENTRIES).includes(outputs[piece].entryPoint)) return undefined;
    if (!inRuntime.has(piece)) return users.includes('install') ? 'install' : undefined;
    if (users.includes('cli')) return 'cli';
    return users.length > 3 ? 'common' : users.join('-');
  };
  return { nameOf, inRuntime };
}

/** Writes dist/lib/. Returns the source files that went in, and the files that the project runtime needs. */
export async function buildChunks(options) {
  const { outputFiles, metafile } = await esbuild.build({
    ...options,
    minify: false,
    entryPoints: ENTRIES,
    format: 'esm',
    splitting: true,
    outdir: 'dist/lib',
    plugins: [lateChildProcess],
    metafile: true,
    write: false,
  });
  const pieces = new Map(outputFiles.map((file) => [`dist/lib/${path.basename(file.path)}`, file.text]));
  const { nameOf, inRuntime } = fileNames(metafile.outputs);
  const resolveId = (name) => (/^(\.|dist)\//.test(name) ? `dist/lib/${path.posix.basename(name)}` : false);
  const linked = await rollup({
    input: Object.fromEntries(Object.keys(ENTRIES).map((name) => [name, `dist/lib/${name}.js`])),
    plugins: [{ name: 'pieces', resolveId, load: (piece) => pieces.get(piece) }],
    treeshake: false,
    onwarn(warning) {
      if (warning.code !== 'UNUSED_EXTERNAL_IMPORT') throw new Error(warning.message);
    },
  });
  const { output } = await linked.generate({
    format: 'cjs',
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name].cjs',
    manualChunks: nameOf,
    onlyExplicitManualChunks: true,
    dynamicImportInCjs: false,
    hoistTransitiveImports: false,
    externalLiveBindings: false,
    generatedCode: { preset: 'es2015', symbols: false },
  });
  for (const { fileName, code } of output) {
    // Unminified, the library's entry keeps the export list that lets `import { … } from 'bmad'` work.
    const minify = options.minify && fileName !== 'index.cjs';
    const { target, platform, legalComments } = options;
    fs.outputFileSync(
      `dist/lib/${fileName}`,
      (await esbuild.transform(code, { format: 'cjs', platform, target, legalComments, minify })).code,
    );
  }
  const runtimeChunks = output.filter(({ moduleIds }) => moduleIds.some((piece) => inRuntime.has(piece)));
  return { inputs: metafile.inputs, runtimeChunks: runtimeChunks.map(({ fileName }) => fileName).sort() };
}
