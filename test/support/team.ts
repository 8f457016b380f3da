import { cpSync } from 'node:fs';
import { moduleFiles } from './modules.js';
import { sandbox, skillText } from './sandbox.js';

const plainSkills = (folder, ...names) =>
  Object.fromEntries(names.map((name) => [`${folder}/${name}/SKILL.md`, skillText(name)]));
const question = (key) => `${key}:\n  prompt: ${key}?\n  default: plain\n`;

/**
 * A committed project with core, the git module `kit` at the first of three releases, the plain skills `old`, and one
 * skill picked from `shelf`. `sources/` also holds the plain `alpha` and `beta`, and the modules `extra` and `extra2`.
 */
export function teamProject() {
  const project = sandbox({
    ...plainSkills('sources/old', 'old-a'),
    ...plainSkills('sources/alpha', 'alpha-a'),
    ...plainSkills('sources/beta', 'beta-a'),
    ...plainSkills('sources/shelf', 'shelf-a', 'shelf-b', 'shelf-c'),
    ...moduleFiles('extra', { at: 'sources/extra/', skills: ['extra-a'], yaml: question('size') }),
    ...moduleFiles('extra2', { at: 'sources/extra2/', skills: ['extra2-a'], yaml: question('size') }),
  });
  const kit = project.at('../kit');
  const skills = ['kit-a', 'kit-b', 'kit-c'];
  kit.write(moduleFiles('kit', { at: '', skills, yaml: question('tone') + question('depth') }));
  const releases = [1, 2, 3].map((n) => {
    kit.write(Object.fromEntries(skills.map((name) => [`${name}/SKILL.md`, skillText(name, `Release ${n}.`)])));
    kit.write({ [`kit-a/since-${n}.md`]: 'New.\n' });
    const commit = kit.commit();
    kit.git(`tag r${n}`);
    return commit;
  });
  const release = (n) => kit.git(`reset -q --hard ${releases[n - 1]}`);
  release(1);
  project.ok(`install --modules core --custom-source ${kit.url},sources/old --tools claude-code`);
  project.ok('add sources/shelf --skill shelf-a');
  project.commit();
  let copies = 0;
  /** Another checkout, with the receipt and the personal files of this one. */
  function copy() {
    const other = project.at(`../copy-${copies++}`);
    cpSync(project.root, other.root, { recursive: true });
    return other;
  }
  return { project, kit, releases, release, copy };
}

/** Makes the branch `topic` and moves `main` on, with a commit for each command or function. `main` is then checked out. */
export function diverge(project, ours, theirs) {
  const work = (steps) => {
    for (const step of steps) {
      if (typeof step === 'function') step();
      else project.ok(step);
      project.commit();
    }
  };
  project.git('checkout -q -b topic');
  work(theirs);
  project.git('checkout -q main');
  work(ours);
}
