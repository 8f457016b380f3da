// Builds dist/. With --types it also writes the library's declarations.
//
//   dist/bmad.cjs       the package's bin
//   dist/runtime.cjs    becomes _bmad/scripts/bmad.cjs
//   dist/lib/           chunks, shared by both programs and the library
//   dist/lib/register.cjs.gz   becomes scripts/register.cjs in a setup skill
//   dist/runtime.json   the chunks that the project runtime needs
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import * as esbuild from 'esbuild';
import fs from 'fs-extra';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = fs.readJsonSync('package.json');
const common = { bundle: true, platform: 'node', target: 'node20.12', legalComments: 'none', logLevel: 'warning' };
// This build of yaml is made of ES modules, so its unused parts can be dropped.
const alias = { yaml: './node_modules/yaml/browser/index.js' };
const define = { BMAD_VERSION: JSON.stringify(version) };

/** CommonJS starts faster than ES modules, but esbuild splits only those. So split first, then convert each chunk. */
async function buildChunks() {
  const { outputFiles, metafile } = await esbuild.build({
    ...common,
    define,
    entryPoints: { package: 'src/cli/package-main.ts', runtime: 'src/cli/runtime-main.ts', index: 'src/index.ts' },
    format: 'esm',
    splitting: true,
    outdir: 'dist/lib',
    outExtension: { '.js': '.cjs' },
    alias,
    metafile: true,
    write: false,
  });
  await Promise.all(
    outputFiles.map(async (file) => {
      const { code } = await esbuild.transform(file.text, {
        format: 'cjs',
        platform: 'node',
        target: common.target,
        // Unminified, the library's entry keeps the export list that lets `import { … } from 'bmad'` work.
        minify: path.basename(file.path) !== 'index.cjs',
        supported: { 'dynamic-import': false },
        banner: '"use strict";',
      });
      fs.outputFileSync(file.path, code);
    }),
  );
  return metafile;
}

function buildStart(outfile, main) {
  return esbuild.build({
    ...common,
    define: { ...define, BMAD_MAIN: JSON.stringify(main) },
    entryPoints: ['src/cli/start.ts'],
    format: 'cjs',
    minify: true,
    banner: { js: '#!/usr/bin/env node' },
    logOverride: { 'commonjs-variable-in-esm': 'silent' },
    outfile,
  });
}

/** It travels alone in other people's modules, so it is one file, with the notices of what it holds. */
async function buildRegisterScript() {
  const { outputFiles, metafile } = await esbuild.build({
    ...common,
    define,
    alias,
    entryPoints: ['src/cli/register-main.ts'],
    format: 'cjs',
    minify: true,
    lineLimit: 400,
    banner: {
      js: `#!/usr/bin/env node\n// Made by \`bmad new module\` ${version}. Run it with --help. Licences are at the end.`,
    },
    logOverride: { 'commonjs-variable-in-esm': 'silent' },
    metafile: true,
    write: false,
  });
  const notices = licenceNotices(metafile.inputs).replaceAll('*/', '* /');
  // It is only ever copied out, and each project's runtime holds it, so it is kept compressed.
  fs.outputFileSync('dist/lib/register.cjs.gz', gzipSync(`${outputFiles[0].text}/*\n${notices}*/\n`, { level: 9 }));
}

function chunksReachedFrom(entry, outputs) {
  const reached = new Set([entry]);
  for (const chunk of reached) {
    for (const imported of outputs[chunk].imports) if (!imported.external) reached.add(imported.path);
  }
  return [...reached].map((chunk) => path.basename(chunk)).sort();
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

fs.emptyDirSync('dist');
const [metafile] = await Promise.all([
  buildChunks(),
  buildRegisterScript(),
  buildStart('dist/bmad.cjs', './lib/package.cjs'),
  buildStart('dist/runtime.cjs', './lib/runtime.cjs'),
]);
fs.writeFileSync('dist/lib/LICENSES.txt', licenceNotices(metafile.inputs));
fs.writeJsonSync('dist/runtime.json', [
  ...chunksReachedFrom('dist/lib/runtime.cjs', metafile.outputs),
  'register.cjs.gz',
  'LICENSES.txt',
]);

if (process.argv.includes('--types')) {
  const tsc = 'node_modules/typescript/bin/tsc';
  execFileSync(process.execPath, [tsc, '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'], {
    stdio: 'inherit',
  });
  fs.writeJsonSync('dist/types/package.json', { type: 'commonjs' });
}
