// How time and memory grow with the size of a source, and of the project around it.
import path from 'node:path';
import fs from 'fs-extra';
import { add, bmad, commitAll, expectNothingToDo, expectSkills, madeSource, runtime } from './commands.mjs';
import { startServer } from './delayed-server.mjs';
import { freshFolder, once, race, ratio, run, show } from './measure.mjs';

/** Each run changes the skill's text, to one of two in turn. */
function customizing(cwd) {
  const command = bmad('customize', 's-7', '--set', '');
  let turn = 0;
  return { command, cwd, before: () => command.splice(-1, 1, `skill.front_matter.license=L${turn++ % 2}`) };
}

/** The commands that come after an install, in an order in which each has work to do. */
const LATER = ['status', 'list', 'doctor', 'diff', 'outdated', 'remove s-8', 'uninstall --yes', 'rollback'];

export async function manySkills() {
  const served = freshFolder('served');
  const { address, stop } = await startServer(served);
  const [few, many] = [30, 3000].map((count) => {
    commitAll(madeSource(`served/skills-${count}`, count));
    const cwd = freshFolder(`project-${count}`);
    const first = once({ add: { command: add(`${address}/skills-${count}/.git`), cwd } });
    expectNothingToDo(cwd);
    return { cwd, first, update: { command: bmad('update'), cwd }, customize: customizing(cwd) };
  });
  const times = race(5, {
    'update of 30': few.update,
    'update of 3,000': many.update,
    'customize among 30': few.customize,
    'customize among 3,000': many.customize,
  });
  if (!/^license: L\d$/m.test(fs.readFileSync(path.join(many.cwd, '.claude/skills/s-7/SKILL.md'), 'utf8')))
    throw new Error('customize did not change the skill');
  const later = once(
    Object.fromEntries(LATER.map((line) => [line, { command: bmad(...line.split(' ')), cwd: many.cwd }])),
  );
  expectSkills(many.cwd, 2999, 's-*');
  stop();

  const all = { ...many.first, ...times, ...later };
  show('A git source of 30 skills, and one of 3,000', all);
  const growth = (what) => times[`${what} 3,000`].ms / times[`${what} 30`].ms;
  ratio('`update` with nothing new, 3,000 skills as a multiple of 30', growth('update of'), { atMost: [4, 2] });
  ratio('`customize` of one skill, 3,000 as a multiple of 30', growth('customize among'), { atMost: [4, 2] });
  const peak = Math.max(...Object.values(all).map(({ mb }) => mb));
  ratio('The most memory that a command takes at 3,000 skills', peak, { unit: ' MB', atMost: [250] });
}

export function largeProject() {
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
