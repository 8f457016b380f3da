import path from 'node:path';
import fs from 'fs-extra';
import { bmad, node, runtime } from './commands.mjs';
import { freshFolder, race, ratio, run, show } from './measure.mjs';

/** The call with which a bundled skill starts, in a small project that has an override and a file for the agent to read. */
export function activate() {
  const cwd = freshFolder('activate');
  run({ command: bmad('install', '--tools', 'claude-code', '--yes'), cwd });
  const files = {
    '.gitignore': 'node_modules/\n*.log\n',
    'docs/project-context.md': 'We sell to schools.\n',
    '_bmad/custom/bmad-agent-pm.toml': '[agent]\nprinciples = ["Name the risk."]\n',
  };
  for (const [file, text] of Object.entries(files)) fs.outputFileSync(path.join(cwd, file), text);
  const starting = (skill) => ({
    command: runtime('activate', '--skill', path.join(cwd, '.claude/skills', skill)),
    cwd,
  });
  const [agent, workflow] = [starting('bmad-agent-pm'), starting('bmad-create-prd')];
  const { stdout } = run(agent);
  if (!stdout.includes('We sell to schools') || !stdout.includes('Name the risk'))
    throw new Error('activate left out the fact or the override');
  const times = race(61, { 'an agent': agent, 'a workflow': workflow, 'node -e 0': { command: node('-e', '0') } });
  show('Activate', times);
  ratio('`activate` of an agent, as a multiple of `node -e 0`', times['an agent'].ms / times['node -e 0'].ms, {
    atMost: [2, 1.25],
  });
  ratio('The same for a workflow', times['a workflow'].ms / times['node -e 0'].ms);
}
