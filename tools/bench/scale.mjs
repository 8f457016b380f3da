// How time and memory grow with the size of a source, and of the project around it.
import path from 'node:path';
import fs from 'fs-extra';
import { bmad, expectNothingToDo, inFresh, install, madeSource, runtime } from './commands.mjs';
import { freshFolder, race, ratio, run, show } from './measure.mjs';

function installAndUpdate(label, count, assetBytes) {
  const name = `scale-${count}-${assetBytes}`;
  const fresh = inFresh(name, { command: install(madeSource(`${name}-source`, count, assetBytes)) });
  const update = { command: bmad('update'), cwd: fresh.cwd };
  const results = { ...race(5, { 'fresh install': fresh }), ...race(5, { 'update with nothing to do': update }) };
  expectNothingToDo(fresh.cwd);
  show(label, results);
  return results['fresh install'].ms / results['update with nothing to do'].ms;
}

export function manySkills() {
  ratio('the update is faster than the install', installAndUpdate('3,000 skills', 3000, 2000), { atLeast: [3, 5] });
}

export function scale() {
  installAndUpdate('30 skills', 30, 2000);
  installAndUpdate('300 skills', 300, 2000);
  installAndUpdate('30 skills with 10 MB each', 30, 1e7);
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
