// Git sources over HTTP, with a delay added to each remote call.
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import fs from 'fs-extra';
import { peerBin } from '../peers.mjs';
import { add, bmad, commitAll, expectNothingToDo, expectSkills, inFresh, node, skillText } from './commands.mjs';
import { startServer } from './delayed-server.mjs';
import { freshFolder, race, ratio, run, show } from './measure.mjs';

const DELAY_MS = 300;

export async function tenSources() {
  const served = freshFolder('served');
  const names = Array.from({ length: 10 }, (_, n) => `source-${n}`);
  for (const name of names) {
    fs.outputFileSync(path.join(served, name, name, 'SKILL.md'), skillText(name));
    commitAll(path.join(served, name));
  }
  const { address, stop } = await startServer(served, DELAY_MS);
  const updateOf = (count) => {
    const cwd = freshFolder(`project-${count}`);
    run({ command: add(...names.slice(0, count).map((name) => `${address}/${name}/.git`)), cwd });
    expectNothingToDo(cwd);
    return { command: bmad('update'), cwd };
  };
  const times = race(5, { 'one source': updateOf(1), 'ten sources': updateOf(10) });
  show(`Update of git sources with nothing new, ${DELAY_MS} ms a call`, times);
  ratio(
    '`update` of ten git sources with nothing new, as a multiple of one',
    times['ten sources'].ms / times['one source'].ms,
    { atMost: [2] },
  );
  stop();
}

export async function largeRepository() {
  const served = freshFolder('served');
  const repository = path.join(served, 'large');
  // Half of the 100 MB is in 50 other skills, and half in no skill. It is 10,000 text files that compress to half.
  const text = () => randomBytes(5000).toString('hex');
  for (let n = 0; n < 5000; n++) {
    if (n < 50) fs.outputFileSync(path.join(repository, `skills/s-${n}/SKILL.md`), skillText(`s-${n}`));
    fs.outputFileSync(path.join(repository, `skills/s-${n % 50}/references/${n}.md`), text());
    fs.outputFileSync(path.join(repository, `app/${n % 100}/${n}.txt`), text());
  }
  fs.outputFileSync(path.join(repository, 'skills/wanted/SKILL.md'), skillText('wanted'));
  fs.outputFileSync(path.join(repository, 'skills/wanted/notes.md'), text());
  commitAll(repository);
  fs.moveSync(path.join(repository, '.git'), path.join(served, 'team/large.git'));

  const { address, bytesSent, stop } = await startServer(served, DELAY_MS);
  const url = `${address}/team/large.git`;
  const ours = inFresh('ours', {
    command: add(url, '--skill', 'wanted'),
    env: { XDG_CACHE_HOME: freshFolder('cache') },
  });
  ours.before = () => ['ours', 'cache'].map(freshFolder);
  const flags = ['--skill', 'wanted', '-a', 'claude-code', '--copy', '-y'];
  const skills = inFresh('skills', { command: node(peerBin('skills', 'skills'), 'add', url, ...flags) });
  const times = race(5, { bmad: ours, skills });
  expectSkills(skills.cwd, 1);
  show(`One skill from a 100 MB repository, ${DELAY_MS} ms a call`, times);
  ratio('One skill of 100 MB, times as fast as `skills`', times.skills.ms / times.bmad.ms, { atLeast: [2.5, 10] });

  ours.before();
  await bytesSent();
  run(ours);
  if (!fs.existsSync(path.join(ours.cwd, '.claude/skills/wanted/notes.md'))) throw new Error('the skill is not whole');
  ratio('What that fetches', (await bytesSent()) / 1e6, { unit: ' MB', atMost: [5] });
  const { bytes } = JSON.parse(run({ ...ours, command: bmad('cache', '--json') }).stdout);
  ratio('What it caches', bytes / 1e6, { unit: ' MB', atMost: [5] });
  stop();
}

export async function baseline() {
  const served = freshFolder('served');
  const names = Array.from({ length: 50 }, (_, n) => `source-${n}`);
  for (const name of names) {
    fs.outputFileSync(path.join(served, name, name, 'SKILL.md'), skillText(name));
    commitAll(path.join(served, name));
  }
  const { address, stop } = await startServer(served, DELAY_MS);
  const [house, own] = [path.join(served, 'house'), freshFolder('own')];
  fs.mkdirSync(house);
  for (const cwd of [house, own]) run({ command: add(...names.map((name) => `${address}/${name}/.git`)), cwd });
  commitAll(house);
  const follower = freshFolder('follower');
  run({ command: add(`${address}/house/.git`, '--extend'), cwd: follower });
  expectSkills(follower, names.length, 'source-*');
  expectNothingToDo(follower);
  const times = race(3, {
    'through a baseline': { command: bmad('update'), cwd: follower },
    'named one by one': { command: bmad('update'), cwd: own },
  });
  show(`Update of 50 git sources with nothing new, ${DELAY_MS} ms a call`, times);
  ratio(
    '`update` of a baseline of 50 sources with nothing new, as a multiple of the same sources named one by one',
    times['through a baseline'].ms / times['named one by one'].ms,
    { atMost: [1] },
  );
  stop();
}
