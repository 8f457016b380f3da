// npm run bench [-- part...]. The parts are peers, size, scale, activate and limits; the default is all of them.
import { execSync, spawnSync } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import glob from 'fast-glob';
import fs from 'fs-extra';
import { freshFolder, race, ratio, run, SCRATCH, show } from './measure.mjs';
import { pathWithFailingNpm, peer, peerBin } from './peers.mjs';

const CHECKOUT = fileURLToPath(new URL('..', import.meta.url));
const node = (...args) => [process.execPath, ...args];
const bmad = (...args) => node(path.join(CHECKOUT, 'dist/bmad.cjs'), ...args);
const runtime = (...args) => node('_bmad/scripts/bmad.cjs', ...args);
const install = (source, ...more) =>
  bmad('install', '--custom-source', source, '--tools', 'claude-code', '--yes', ...more);
const inFresh = (name, contender) => ({ ...contender, cwd: freshFolder(name), before: () => freshFolder(name) });
const skillText = (name) =>
  `---\nname: ${name}\ndescription: Does ${name}. Use when asked for it.\n---\n\n${'A line of the skill.\n'.repeat(100)}`;

function expectSkills(project, count) {
  const found = glob.sync('.claude/skills/*/SKILL.md', { cwd: project }).length;
  if (found !== count) throw new Error(`${project} has ${found} skills, not ${count}`);
}

function peers() {
  const source = peer('bmad-method');
  const ours = inFresh('ours', { command: install(source, '--modules', 'bmm') });
  run(ours);
  const flat = path.join(SCRATCH, 'flat');
  fs.copySync(path.join(ours.cwd, '.claude/skills'), flat);
  const theirFlags = ['--directory', '.', '--modules', 'bmm', '--tools', 'claude-code', '--yes'];
  const theirs = inFresh('theirs', {
    command: node(peerBin('bmad-method', 'bmad'), 'install', ...theirFlags),
    env: { PATH: pathWithFailingNpm() },
  });
  const skills = inFresh('skills', {
    command: node(peerBin('skills', 'skills'), 'add', flat, '--skill', '*', '-a', 'claude-code', '--copy', '-y'),
  });
  const copy = inFresh('copy', {
    command: node('-e', `fs.cpSync(${JSON.stringify(flat)}, '.claude/skills', { recursive: true })`),
  });
  const fresh = race(21, { bmad: ours, 'bmad-method': theirs, skills, 'node and a plain copy': copy });
  for (const { cwd } of [ours, theirs, skills, copy]) expectSkills(cwd, 29);
  show('Fresh install of 29 skills', fresh);
  ratio('faster than bmad-method', fresh['bmad-method'].ms / fresh.bmad.ms);
  ratio('faster than skills', fresh.skills.ms / fresh.bmad.ms);

  const quickUpdate = [...theirs.command, '--action', 'quick-update'];
  const update = race(21, {
    bmad: { command: bmad('update'), cwd: ours.cwd },
    'bmad-method': { ...theirs, command: quickUpdate, before: undefined },
  });
  show('Update with nothing to do', update);
  ratio('faster than bmad-method', update['bmad-method'].ms / update.bmad.ms);

  const override =
    '[agent]\nprinciples = ["Name the risk."]\n\n[[agent.menu]]\ncode = "RK"\ndescription = "Risks"\nprompt = "List them."\n';
  for (const { cwd } of [ours, theirs]) fs.outputFileSync(path.join(cwd, '_bmad/custom/bmad-agent-pm.toml'), override);
  // The interpreter itself, not a version manager's shim in front of it.
  const python = spawnSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).stdout.trim();
  const args = ['--skill', '.claude/skills/bmad-agent-pm', '--key', 'agent'];
  const resolvers = {
    bmad: { command: runtime('resolve', ...args), cwd: ours.cwd },
    'the Python resolver': { command: [python, '_bmad/scripts/resolve_customization.py', ...args], cwd: theirs.cwd },
  };
  if (new Set(Object.values(resolvers).map((contender) => run(contender).stdout)).size !== 1)
    throw new Error('the resolvers disagree');
  const resolve = race(201, { ...resolvers, 'node -e 0': { command: node('-e', '0') } });
  show('Resolve an agent with a team override', resolve);
  ratio('faster than the Python resolver', resolve['the Python resolver'].ms / resolve.bmad.ms);
  ratio('the time of node -e 0', resolve.bmad.ms / resolve['node -e 0'].ms);
}

function size() {
  const [{ unpackedSize, size: packed }] = JSON.parse(
    execSync('npm pack --dry-run --json --ignore-scripts', { cwd: CHECKOUT, encoding: 'utf8' }),
  );
  const files = glob.sync('**', {
    cwd: path.dirname(peer('bmad-method')),
    dot: true,
    stats: true,
    followSymbolicLinks: false,
  });
  console.log('\nThe package with its dependencies, as the sum of its files');
  ratio('bmad, installed', unpackedSize / 1e6, ' MB');
  ratio('bmad, to download', packed / 1e6, ' MB');
  ratio('bmad-method, installed', files.reduce((sum, { stats }) => sum + stats.size, 0) / 1e6, ' MB');
}

/** A source of skills with three files each. */
function madeSource(name, count, assetBytes = 2000) {
  const source = freshFolder(name);
  for (let n = 0; n < count; n++) {
    fs.outputFileSync(path.join(source, `s-${n}/SKILL.md`), skillText(`s-${n}`));
    fs.outputFileSync(path.join(source, `s-${n}/customize.toml`), '[workflow]\non_complete = ""\n');
    fs.outputFileSync(path.join(source, `s-${n}/assets/data.txt`), Buffer.alloc(assetBytes, `${n}\n`));
  }
  return source;
}

function scale() {
  const sources = {
    '30 skills': madeSource('few', 30),
    '300 skills': madeSource('more', 300),
    '3,000 skills': madeSource('many', 3000),
    '30 skills with 10 MB each': madeSource('heavy', 30, 1e7),
  };
  const installs = Object.entries(sources).map(([name, source], index) => [
    name,
    inFresh(`scale-${index}`, { command: install(source) }),
  ]);
  show('Fresh install, by size', race(5, Object.fromEntries(installs)));
  show(
    'Update with nothing to do, by size',
    race(5, Object.fromEntries(installs.map(([name, { cwd }]) => [name, { command: bmad('update'), cwd }]))),
  );
}

function activate() {
  const projects = ['an empty project', '100,000 files', '100,000 files that git ignores'].map((name, index) => {
    const cwd = freshFolder(`tree-${index}`);
    run({ command: bmad('install', '--tools', 'claude-code', '--yes'), cwd });
    fs.outputFileSync(path.join(cwd, 'docs/project-context.md'), 'We sell to schools.\n');
    fs.outputFileSync(path.join(cwd, '.gitignore'), index === 2 ? 'tree/\n' : '*.log\nbuild/\n');
    for (let folder = 0; folder < (index ? 5000 : 0); folder++) {
      const below = path.join(cwd, 'tree', String(folder % 70), String(folder));
      fs.ensureDirSync(below);
      for (let file = 0; file < 20; file++) fs.writeFileSync(path.join(below, `${file}.ts`), '');
    }
    const contender = { command: runtime('activate', '--skill', 'bmad-agent-pm'), cwd };
    if (!run(contender).stdout.includes('We sell to schools')) throw new Error('activate did not load the fact');
    return [name, contender];
  });
  show('Activate an agent that looks for **/project-context.md', race(11, Object.fromEntries(projects)));
}

/** Input at and over each stated limit, with Node's heap capped. Each run must end as expected, and not by the cap. */
function limits() {
  const capped = (cwd, code, ...args) => ({
    command: node('--max-old-space-size=512', ...bmad(...args).slice(1)),
    cwd,
    code,
  });
  const withFiles = (name, files) => {
    const cwd = freshFolder(name);
    for (const [file, text] of Object.entries({ 'one/SKILL.md': skillText('one'), ...files }))
      fs.outputFileSync(path.join(cwd, 'source', file), text);
    return cwd;
  };
  const resolving = (name, code, toml) =>
    capped(withFiles(name, { 'one/customize.toml': toml }), code, 'resolve', '--skill', 'source/one');
  const adding = (cwd, code) => ({
    ...capped(cwd, code, 'add', './source', '--tools', 'cline'),
    before: () => ['_bmad', '.cline'].forEach((folder) => void fs.removeSync(path.join(cwd, folder))),
  });
  const keys = (bytes) => Array.from({ length: bytes / 32 }, (_, n) => `${`k${n} = "`.padEnd(30, 'x')}"\n`).join('');
  const aliases = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join('\n');
  const manyFiles = (count) =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [`one/${n % 300}/${n}.txt`, '']));
  const huge = withFiles('huge', { 'one/data': '' });
  fs.truncateSync(path.join(huge, 'source/one/data'), 2 * 1024 ** 3);
  show(
    'At the limits, under a heap of 512 MB',
    race(1, {
      'TOML of 8 MB, read': resolving('toml', 0, keys(8 * 1024 ** 2)),
      'TOML over 8 MB, refused': resolving('toml-over', 1, keys(9 * 1024 ** 2)),
      'TOML nested 100,000 deep, refused': resolving('deep', 1, `a = ${'['.repeat(1e5)}${']'.repeat(1e5)}`),
      'YAML aliases that multiply, refused': adding(
        withFiles('aliases', { 'module.yaml': `code: xx\na0: &a0 x\n${aliases}` }),
        1,
      ),
      'a source of 100,000 files, installed': adding(withFiles('files', manyFiles(99_999)), 0),
      'a source of more files, refused': adding(withFiles('files-over', manyFiles(100_000)), 1),
      'a source over 2 GB, refused': adding(huge, 1),
    }),
  );
}

const PARTS = { peers, size, scale, activate, limits };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
console.log(
  `Node ${process.version}, ${os.type()} ${os.arch()}, ${os.availableParallelism()} cores (${os.cpus()[0]?.model}). Medians, and peak memory.`,
);
for (const name of chosen) PARTS[name]();
