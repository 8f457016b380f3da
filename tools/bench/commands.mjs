// The commands and made-up input that several rows of the benchmark share.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import glob from 'fast-glob';
import fs from 'fs-extra';
import { freshFolder, run } from './measure.mjs';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
export const node = (...args) => [process.execPath, ...args];
export const bmad = (...args) => node(path.join(CHECKOUT, 'dist/bmad.cjs'), ...args);
export const runtime = (...args) => node('_bmad/scripts/bmad.cjs', ...args);
export const install = (source, ...more) =>
  bmad('install', '--custom-source', source, '--tools', 'claude-code', '--yes', ...more);
export const add = (...args) => bmad('add', ...args, '--tools', 'claude-code', '--yes');
export const inFresh = (name, contender) => ({ ...contender, cwd: freshFolder(name), before: () => freshFolder(name) });
export const skillText = (name) =>
  `---\nname: ${name}\ndescription: Does ${name}. Use when asked for it.\n---\n\n${'A line of the skill.\n'.repeat(100)}`;

export function expectSkills(project, count, names = '*') {
  const found = glob.sync(`.claude/skills/${names}/SKILL.md`, { cwd: project }).length;
  if (found !== count) throw new Error(`${project} has ${found} skills, not ${count}`);
}

/** A source of skills with three files each. */
export function madeSource(name, count) {
  const source = freshFolder(name);
  for (let n = 0; n < count; n++) {
    fs.outputFileSync(path.join(source, `s-${n}/SKILL.md`), skillText(`s-${n}`));
    fs.outputFileSync(path.join(source, `s-${n}/customize.toml`), '[workflow]\non_complete = ""\n');
    fs.outputFileSync(path.join(source, `s-${n}/assets/data.txt`), Buffer.alloc(2000, `${n}\n`));
  }
  return source;
}

export function expectNothingToDo(project) {
  const { status } = JSON.parse(run({ command: bmad('update', '--json'), cwd: project }).stdout);
  if (status !== 'unchanged') throw new Error(`The update of ${project} had something to do`);
}

/** Packed, as a host keeps it. */
export function commitAll(cwd) {
  const git = (...args) => run({ command: ['git', '-c', 'user.name=a', '-c', 'user.email=a@b.invalid', ...args], cwd });
  git('init', '-q', '-b', 'main');
  git('add', '-A');
  git('-c', 'gc.auto=0', 'commit', '-q', '-m', 'all');
  git('repack', '-adq', '--window=0');
}
