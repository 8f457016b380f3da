// npm run test:clients. It needs Linux, where `unshare` keeps the clients off the network, and fetches about 1 GB.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { peer, peerBin } from '../../tools/peers.mjs';
import { sandbox, skillText, succeeded } from '../support/sandbox.js';
import { npx, projectWith, tarball } from './support.js';

const CLIENTS = {
  gemini: [() => [process.execPath, peerBin('gemini', 'gemini'), 'skills', 'list'], /^(\S+) \[Enabled\]/gm],
  codex: [() => [process.execPath, peerBin('codex', 'codex'), 'debug', 'prompt-input'], /\\n- ([\w-]+): /g],
  opencode: [
    () => [path.join(peer('opencode'), `../opencode-linux-${process.arch}/bin/opencode`), 'debug', 'skill'],
    /^ {4}"name": "(.*)"/gm,
  ],
};

function listedBy(tool, project) {
  const [command, pattern] = CLIENTS[tool];
  // Into a file, because a pipe cuts OpenCode's output short.
  const output = fs.openSync(project.path('../listing'), 'w');
  const options = { env: { GEMINI_CLI_TRUST_WORKSPACE: 'true' }, stdio: ['ignore', output, 'pipe'] };
  succeeded(project.run('unshare', ['--map-root-user', '--net', ...command()], options), tool);
  fs.closeSync(output);
  return [...project.read('../listing').matchAll(pattern)].map(([, name]) => name).sort();
}

test.each(Object.keys(CLIENTS))('%s lists every installed skill, and none after uninstall', (tool) => {
  const project = projectWith(tarball);
  project.git('init -q');
  const listed = () => listedBy(tool, project);
  const builtIn = listed();

  const { skills } = npx(project, 'bmad', 'install', '--modules', 'bmm,bmb', '--tools', tool, '--json').json;
  expect(skills.added).toHaveLength(37);
  expect(listed()).toEqual([...builtIn, ...skills.added].sort());
  npx(project, 'bmad', 'uninstall', '--yes');
  expect(listed()).toEqual(builtIn);
});

test.each(Object.keys(CLIENTS))('%s lists a linked skill, and not one that is kept from it', (tool) => {
  const project = sandbox({ 'ours/tide/SKILL.md': skillText('tide'), 'ours/moor/SKILL.md': skillText('moor') });
  project.git('init -q');
  const builtIn = listedBy(tool, project);
  project.ok(`add ./ours --link --no-core --tools ${tool},./other/skills`);
  project.ok(`remove moor --tools ${tool}`);
  expect(listedBy(tool, project)).toEqual([...builtIn, 'tide'].sort());
});
