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

/** Prints the process's peak memory as it ends. Timed runs do without it. On Linux `maxRSS` starts from the parent's. */
const PROBE = path.join(SCRATCH, 'probe.cjs');
fs.writeFileSync(
  PROBE,
  `process.on('exit', () => {
    const fs = require('fs');
    const status = process.platform === 'linux' ? fs.readFileSync('/proc/self/status', 'utf8') : '';
    fs.writeSync(2, '\\npeak ' + (/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) + '\\n');
  });`,
);

export function freshFolder(name) {
  const folder = path.join(SCRATCH, name);
  fs.emptyDirSync(folder);
  return folder;
}

/** Removes what a row has left, so that the disk need hold only one row's files. */
export function emptyScratch() {
  for (const name of fs.readdirSync(SCRATCH)) {
    if (path.join(SCRATCH, name) !== PROBE) fs.removeSync(path.join(SCRATCH, name));
  }
  fs.ensureDirSync(HOME);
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

/** A run that also gives the peak memory, if the program is Node. */
function probe({ command, before, ...rest }) {
  if (command[0] !== process.execPath) return {};
  before?.();
  const [program, ...args] = command;
  const { ms, stderr } = run({ ...rest, command: [program, '--require', PROBE, ...args] });
  return { ms, mb: Number(/^peak (\d+)$/m.exec(stderr)[1]) / 1024 };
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
  const figures = ({ contender, times }) => ({ ms: median(times), mb: probe(contender).mb });
  return Object.fromEntries(entries.map((entry) => [entry.name, figures(entry)]));
}

/** One run of each, for work that takes too long to repeat. */
export function once(contenders) {
  return Object.fromEntries(Object.entries(contenders).map(([name, contender]) => [name, probe(contender)]));
}

export function show(title, results = {}) {
  console.log(`\n${title}`);
  for (const [name, { ms, mb }] of Object.entries(results)) {
    console.log(`  ${name.padEnd(44)}${ms.toFixed(1).padStart(9)} ms${mb ? `${mb.toFixed(0).padStart(6)} MB` : ''}`);
  }
}

const bounded = [];

/** Prints a figure. `atLeast` or `atMost` holds two bounds for it: the mark that it must meet, and the goal. */
export function ratio(label, value, { unit = 'x', atLeast, atMost } = {}) {
  const [mark, goal] = atLeast ?? atMost ?? [];
  const isMissed = mark !== undefined && (atLeast ? value < mark : value > mark);
  const result = `${value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0)}${unit}`;
  console.log(`  ${label}: ${result}${isMissed ? `, which MISSES ${mark}${unit}` : ''}`);
  if (mark === undefined) return;
  const bounds = [`${mark}${unit} or ${atLeast ? 'more' : 'less'}`, goal ? `${goal}${unit}` : ''];
  bounded.push([label, isMissed ? `${result}, **missed**` : result, ...bounds]);
}

/** Each figure so far that has a mark, as Markdown for the manual. */
export const table = () =>
  [['Measure', 'Result', 'Mark', 'Goal'], Array(4).fill('---'), ...bounded]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
