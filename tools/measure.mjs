// Times whole commands against each other.
import { spawnSync } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import fs from 'fs-extra';

export const SCRATCH = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'bmad-bench-')));
process.on('exit', () => fs.removeSync(SCRATCH));

const HOME = path.join(SCRATCH, 'home');
fs.ensureDirSync(HOME);

/** Nothing is inherited: NODE_EXTRA_CA_CERTS alone nearly doubles the time that Node takes to start. */
const CLEAN = {
  PATH: process.env.PATH,
  SystemRoot: process.env.SystemRoot,
  HOME,
  USERPROFILE: HOME,
  DISABLE_TELEMETRY: '1',
  DO_NOT_TRACK: '1',
};

/** Prints the process's peak memory as it ends. Timed runs do without it. */
const PROBE = path.join(SCRATCH, 'probe.cjs');
fs.writeFileSync(
  PROBE,
  "process.on('exit', () => require('fs').writeSync(2, '\\npeak ' + process.resourceUsage().maxRSS + '\\n'));",
);

export function freshFolder(name) {
  const folder = path.join(SCRATCH, name);
  fs.emptyDirSync(folder);
  return folder;
}

/** Runs `{ command, cwd, env, code }`, and throws unless it ends with `code`. */
export function run({ command: [program, ...args], cwd = SCRATCH, env, code = 0 }) {
  const started = process.hrtime.bigint();
  const result = spawnSync(program, args, {
    cwd,
    env: { ...CLEAN, ...env },
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: 300_000,
  });
  const ms = Number(process.hrtime.bigint() - started) / 1e6;
  if (result.status !== code)
    throw new Error(`${args.join(' ')} ended with ${result.status ?? result.signal}\n${result.stdout}${result.stderr}`);
  return { ms, stdout: result.stdout, stderr: result.stderr };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

function peakMegabytes({ command: [program, ...args], before, ...rest }) {
  if (program !== process.execPath) return undefined;
  before?.();
  const { stderr } = run({ ...rest, command: [program, '--require', PROBE, ...args] });
  return Number(/^peak (\d+)$/m.exec(stderr)[1]) / 1024;
}

/**
 * Takes turns among the contenders, so that a busy moment hits them alike, after one round to warm the caches.
 * `before` is not timed. Returns each one's median time and peak memory.
 */
export function race(rounds, contenders) {
  const entries = Object.entries(contenders).map(([name, contender]) => ({ name, contender, times: [] }));
  for (let round = 0; round <= rounds; round++) {
    for (const { contender, times } of entries) {
      contender.before?.();
      const { ms } = run(contender);
      if (round) times.push(ms);
    }
  }
  const figures = ({ contender, times }) => ({ ms: median(times), mb: peakMegabytes(contender) });
  return Object.fromEntries(entries.map((entry) => [entry.name, figures(entry)]));
}

export function show(title, results) {
  console.log(`\n${title}`);
  for (const [name, { ms, mb }] of Object.entries(results)) {
    console.log(`  ${name.padEnd(44)}${ms.toFixed(1).padStart(9)} ms${mb ? `${mb.toFixed(0).padStart(6)} MB` : ''}`);
  }
}

export function ratio(label, value, unit = 'x') {
  console.log(`  ${label.padEnd(44)}${value.toFixed(2).padStart(9)}${unit}`);
}
