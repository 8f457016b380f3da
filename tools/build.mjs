// Builds dist/. With --types it also writes the library's declarations; --readable leaves the code unminified.
//
//   dist/bmad.cjs            the start file, of the package and of _bmad/scripts/ alike; it is a chunk too
//   dist/lib/                chunks, shared by both programs and the library
//   dist/lib/main.cjs        the package's command line; in a project, runtime.cjs takes this name
//   dist/lib/register.json   the chunks from which `bmad new module` joins a setup skill's script
//   dist/runtime.json        the files of _bmad/scripts/, with their origins and hashes
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import glob from 'fast-glob';
import fs from 'fs-extra';
import { bundle } from './bundle.mjs';
import { licenceNotices, packagesOf } from './licence-notices.mjs';
import { markAsGenerated } from './mark-runtime.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = fs.readJsonSync('package.json');

const RUNTIME_MAIN = 'lib/runtime.cjs';

/**
 * The program globs only synchronously. Loading the rest of fast-glob, with Node's streams, would slow each `activate`.
 * So would its count of the processors, which only that rest uses.
 */
const syncGlobOnly = {
  name: 'sync-glob-only',
  setup(build) {
    build.onResolve({ filter: /(^|\/)(async|stream|os)$/ }, ({ path: name, importer }) =>
      /node_modules.(fast-glob|@nodelib|glob-parent)/.test(importer) ? { path: name, namespace: 'unused' } : undefined,
    );
    const os = 'module.exports = { cpus: () => [], platform: () => process.platform };';
    build.onLoad({ filter: /./, namespace: 'unused' }, ({ path: name }) => ({ contents: name === 'os' ? os : '' }));
  },
};

const common = {
  absWorkingDir: process.cwd(),
  bundle: true,
  platform: 'node',
  target: 'node20.12',
  legalComments: 'none',
  logLevel: 'warning',
  logOverride: { 'commonjs-variable-in-esm': 'silent' },
  minify: !process.argv.includes('--readable'),
  define: { BMAD_VERSION: JSON.stringify(version) },
  // V8 builds the character sets of each such pattern as it loads a file. As `new RegExp`, that waits for the line to run.
  supported: { 'regexp-unicode-property-escapes': false },
  // This build of yaml is made of ES modules, so its unused parts can be dropped.
  alias: {
    'jsonc-parser': './node_modules/jsonc-parser/lib/esm/main.js',
    yaml: './node_modules/yaml/browser/index.js',
  },
  plugins: [syncGlobOnly],
};

/** The runtime gets the notices of its own code only. */
function writeNotices(inputs, runtimeInputs) {
  const inRuntime = packagesOf(runtimeInputs);
  fs.writeFileSync('dist/lib/LICENSES.txt', licenceNotices(['.', ...inRuntime]));
  const others = packagesOf(inputs).filter((folder) => !inRuntime.includes(folder));
  fs.writeFileSync('dist/lib/LICENSES-installer.txt', licenceNotices(others));
}

/** Hashed here, so that no install has to. None of the text holds CRLF, so the one hash serves for both. */
function listRuntime(files) {
  const origins = [
    ...[...files, 'lib/register.json', 'lib/LICENSES.txt'].map((file) => [
      file === RUNTIME_MAIN ? 'lib/main.cjs' : file,
      `dist/${file}`,
    ]),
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

const asSeenFromLib = (file) => path.posix.relative('lib', file);

fs.emptyDirSync('dist');
const { all, runtime, register } = await bundle(common);
writeNotices(all.inputs, runtime.inputs);
fs.writeJsonSync('dist/lib/register.json', register.files.map(asSeenFromLib));
for (const file of runtime.files) markAsGenerated(`dist/${file}`);
fs.writeJsonSync('dist/runtime.json', listRuntime(runtime.files));
if (process.argv.includes('--types')) buildTypes();
