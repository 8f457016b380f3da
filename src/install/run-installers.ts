import { spawnSync } from 'node:child_process';
import path from 'node:path';
import type { Diagnostic } from '../files/errors.js';
import { isFile } from '../files/probe.js';
import { toPlain } from '../files/values.js';
import { flatConfig } from '../overrides/config/read-config.js';
import type { PlannedInstall } from './report/planned-install.js';

export interface InstallerScript {
  module: string;
  file: string;
}

/** A process of its own, so that a script which exits, throws late or prints cannot disturb the report. */
const RUNNER = `
const { file, ...options } = JSON.parse(require('node:fs').readFileSync(0, 'utf8'));
const logger = new Proxy({}, { get: () => console.log });
import(require('node:url').pathToFileURL(file))
  .then((script) => (script.install ?? script.default.install)({ ...options, logger }))
  .then((result) => { if (result === false) throw new Error('install() returned false'); })
  .catch((error) => { console.error(String(error?.message ?? error)); process.exitCode = 1; });
`;

/** Each module's `_module-installer/installer.js`, and the `platform-specifics/` script for each tool in use. */
export function installerScripts({ modules, lock }: PlannedInstall): InstallerScript[] {
  const names = ['installer.js', ...lock.tools.map((tool) => path.join('platform-specifics', `${tool}.js`))];
  return modules.flatMap(({ definition, installers }) =>
    installers
      .flatMap((folder) => names.map((name) => path.join(folder, name)).filter(isFile))
      .map((file) => ({ module: definition.code, file })),
  );
}

/** Runs a module's script. What it writes is its own, and no rollback undoes that. */
export function runInstaller(
  { module, file }: InstallerScript,
  { place, config, lock }: PlannedInstall,
): { output: string; failure?: Diagnostic } {
  const options = {
    file,
    projectRoot: place.root,
    config: toPlain(flatConfig(config, module)),
    installedIDEs: lock.tools,
  };
  const input = JSON.stringify(options, (_, value) => (typeof value === 'bigint' ? String(value) : value));
  const { status, stdout, stderr } = spawnSync(process.execPath, ['-e', RUNNER], {
    cwd: place.root,
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status === 0) return { output: (stdout + stderr).trim() };
  const message = `the script of the module ${module} failed: ${stderr.trim() || 'it gave no reason'}`;
  const hint = 'The skills are installed. Mend the cause, then run `bmad update --allow-scripts`.';
  return { output: stdout.trim(), failure: { code: 'script-failed', file, message, hint } };
}
