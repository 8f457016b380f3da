// bmad beside bmad-method and skills. All work on the same 29 skills, those of bmad-method, from a local folder.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import fs from 'fs-extra';
import { pathWithFailingNpm, peer, peerBin } from '../peers.mjs';
import { bmad, expectNothingToDo, expectSkills, inFresh, install, node, runtime } from './commands.mjs';
import { race, ratio, run, SCRATCH, show } from './measure.mjs';

/** Each installer, with a project that it has already set up. */
function installers() {
  const theirFlags = ['--directory', '.', '--modules', 'bmm', '--tools', 'claude-code', '--yes'];
  const ours = inFresh('ours', { command: install(peer('bmad-method'), '--modules', 'bmm') });
  const theirs = inFresh('theirs', {
    command: node(peerBin('bmad-method', 'bmad'), 'install', ...theirFlags),
    env: { PATH: pathWithFailingNpm() },
  });
  run(ours);
  run(theirs);
  return { ours, theirs };
}

export function freshInstall() {
  const { ours, theirs } = installers();
  const flat = path.join(SCRATCH, 'flat');
  fs.copySync(path.join(ours.cwd, '.claude/skills'), flat);
  const skills = inFresh('skills', {
    command: node(peerBin('skills', 'skills'), 'add', flat, '--skill', '*', '-a', 'claude-code', '--copy', '-y'),
  });
  const copy = inFresh('copy', {
    command: node('-e', `fs.cpSync(${JSON.stringify(flat)}, '.claude/skills', { recursive: true })`),
  });
  const fresh = race(11, { bmad: ours, 'bmad-method': theirs, skills, 'node and a plain copy': copy });
  for (const { cwd } of [ours, theirs, skills, copy]) expectSkills(cwd, 29);
  show('Fresh install of 29 skills', fresh);
  ratio('Fresh install, times as fast as `bmad-method`', fresh['bmad-method'].ms / fresh.bmad.ms, { atLeast: [3, 6] });
  ratio('Fresh install, times as fast as `skills`', fresh.skills.ms / fresh.bmad.ms, { atLeast: [1.4, 4] });
}

export function idleUpdate() {
  const { ours, theirs } = installers();
  const spelt = (line) => [line, { command: bmad(...line.split(' ')), cwd: ours.cwd }];
  const reinstall = () => {
    ours.before();
    run(ours);
  };
  const { 'bmad-method': their, ...times } = race(9, {
    'update, right after an install': { ...spelt('update')[1], before: reinstall },
    'bmad-method': { ...theirs, command: [...theirs.command, '--action', 'quick-update'], before: undefined },
    ...Object.fromEntries(['update', 'install --yes', 'install --action quick-update --yes'].map(spelt)),
  });
  expectNothingToDo(ours.cwd);
  show('Update with nothing to do', { ...times, 'bmad-method': their });
  const slowest = Math.max(...Object.values(times).map(({ ms }) => ms));
  const label =
    'Update with nothing to do, times as fast as `bmad-method`: the slowest of three spellings, or right after an install';
  ratio(label, their.ms / slowest, { atLeast: [5, 10] });
}

export function resolve() {
  const { ours, theirs } = installers();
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
  const times = race(61, { ...resolvers, 'node -e 0': { command: node('-e', '0') } });
  show('Resolve an agent with a team override', times);
  ratio('faster than the Python resolver', times['the Python resolver'].ms / times.bmad.ms);
  ratio('`resolve`, as a multiple of `node -e 0`', times.bmad.ms / times['node -e 0'].ms, { atMost: [1.4, 1.1] });
}
