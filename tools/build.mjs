// Builds dist/. With --types it also writes the library's declarations; --readable leaves the code unminified.
//
//   dist/bmad.cjs              the package's bin
//   dist/runtime.cjs           becomes _bmad/scripts/bmad.cjs
//   dist/lib/                  chunks, shared by both programs and the library
//   dist/lib/register.cjs.gz   becomes scripts/register.cjs in a setup skill
//   dist/runtime.json          the files of _bmad/scripts/, with their origins and hashes
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import * as esbuild from 'esbuild';
import glob from 'fast-glob';
import fs from 'fs-extra';
import { buildChunks } from './build-chunks.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = fs.readJsonSync('package.json');

/** Otherwise esbuild copies the module, property by property, for each file that imports it. */
const sharedPath = {
  name: 'shared-path',
  setup(build) {
    build.onResolve({ filter: /^node:path$/ }, ({ path: name, importer }) =>
      importer.endsWith('.ts') && fs.readFileSync(importer, 'utf8').includes("import path from 'node:path'")
        ? { path: name, namespace: 'shared' }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'shared' }, () => ({ contents: "export default require('path');" }));
  },
};

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20.12',
  legalComments: 'none',
  logLevel: 'warning',
  logOverride: { 'commonjs-variable-in-esm': 'silent' },
  minify: !process.argv.includes('--readable'),
  define: { BMAD_VERSION: JSON.stringify(version) },
  // This build of yaml is made of ES modules, so its unused parts can be dropped.
  alias: { yaml: './node_modules/yaml/browser/index.js' },
  plugins: [sharedPath],
};

/** Keeps code that is loaded on demand out of the start file. `src/cli/not-in-start-file.ts` says what happens then. */
const withoutLateCode = {
  name: 'without-late-code',
  setup(build) {
    build.onResolve({ filter: /^[^:]+$/ }, ({ kind, importer }) =>
      importer.endsWith('.ts') && (kind === 'dynamic-import' || kind === 'require-call')
        ? { path: 'late', namespace: 'left-out' }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'left-out' }, () => ({
      contents: "import { NotInStartFile } from './not-in-start-file.js'; throw new NotInStartFile();",
      resolveDir: 'src/cli',
    }));
  },
};

function buildStart(outfile, main) {
  return esbuild.build({
    ...common,
    define: { ...common.define, BMAD_MAIN: JSON.stringify(main) },
    entryPoints: ['src/cli/start.ts'],
    plugins: [...common.plugins, withoutLateCode],
    format: 'cjs',
    banner: { js: '#!/usr/bin/env node' },
    outfile,
  });
}

function licenceNotices(inputs) {
  const folders = Object.keys(inputs).flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = [...new Set(folders)].map((folder) => {
    const { name, version, license } = fs.readJsonSync(`${folder}/package.json`);
    const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? fs.readFileSync(`${folder}/${file}`, 'utf8').trim() : ''}`;
  });
  const own = `bmad ${version} (MIT)\n\n${fs.readFileSync('LICENSE', 'utf8').trim()}`;
  return `${[own, ...notices.sort()].join(`\n\n${'-'.repeat(80)}\n\n`).replaceAll('\r\n', '\n')}\n`;
}

/** It travels alone in other people's modules, so it is one file, with the notices of what it holds. */
async function buildRegisterScript() {
  const { outputFiles, metafile } = await esbuild.build({
    ...common,
    entryPoints: ['src/cli/register-main.ts'],
    format: 'cjs',
    lineLimit: 400,
    banner: {
      js: `#!/usr/bin/env node\n// Made by \`bmad new module\` ${version}. Run it with --help. Licences are at the end.`,
    },
    metafile: true,
    write: false,
  });
  const notices = licenceNotices(metafile.inputs).replaceAll('*/', '* /');
  // It is only ever copied out, and each project's runtime holds it, so it is kept compressed.
  const compressed = gzipSync(`${outputFiles[0].text}/*\n${notices}*/\n`, { level: 9 });
  // This byte names the system that compressed it, and the lock holds the file's hash.
  compressed[9] = 255;
  fs.outputFileSync('dist/lib/register.cjs.gz', compressed);
}

/** Hashed here, so that no install has to. None of the text holds CRLF, so the one hash serves for both. */
function listRuntime(chunks) {
  const origins = [
    ['bmad.cjs', 'dist/runtime.cjs'],
    ...[...chunks, 'register.cjs.gz', 'LICENSES.txt'].map((chunk) => [`lib/${chunk}`, `dist/lib/${chunk}`]),
    ...glob
      .sync('*.py', { cwd: 'scripts' })
      .sort()
      .map((launcher) => [launcher, `scripts/${launcher}`]),
  ];
  return origins.map(([name, origin]) => {
    const bytes = fs.readFileSync(origin);
    if (!bytes.includes(0) && bytes.includes('\r\n')) throw new Error(`${origin} has CRLF line ends`);
    return { name, origin, hash: createHash('sha256').update(bytes).digest('hex') };
  });
}

/** Keeps only the declarations that the library's entry leads to. */
function buildTypes() {
  const tsc = ['node_modules/typescript/bin/tsc', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'];
  execFileSync(process.execPath, tsc, { stdio: 'inherit' });
  const needed = new Map([['dist/types/index.d.ts', '']]);
  for (const file of needed.keys()) {
    needed.set(file, fs.readFileSync(file, 'utf8'));
    for (const [, name] of needed.get(file).matchAll(/["'](\.[^"']*)\.js["']/g)) {
      const imported = path.posix.join(file, '..', `${name}.d.ts`);
      if (!needed.has(imported)) needed.set(imported, '');
    }
  }
  fs.emptyDirSync('dist/types');
  for (const [file, text] of needed) fs.outputFileSync(file, text);
  fs.writeJsonSync('dist/types/package.json', { type: 'commonjs' });
}

fs.emptyDirSync('dist');
const [{ inputs, runtimeChunks }] = await Promise.all([
  buildChunks(common),
  buildRegisterScript(),
  buildStart('dist/bmad.cjs', './lib/package.cjs'),
  buildStart('dist/runtime.cjs', './lib/runtime.cjs'),
]);
fs.writeFileSync('dist/lib/LICENSES.txt', licenceNotices(inputs));
fs.writeJsonSync('dist/runtime.json', listRuntime(runtimeChunks));
if (process.argv.includes('--types')) buildTypes();
