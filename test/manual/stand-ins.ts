// What the manual's examples run against, in place of the network and of a reader's own project.

import fs from 'node:fs';
import path from 'node:path';
import { BIN, CHECKOUT, sandbox, skillText } from '../support/sandbox.js';

const skills = (...names) =>
  Object.fromEntries(names.map((name) => [`skills/${name}/SKILL.md`, skillText(name, 'Do the work.')]));

/** By the name that they have on GitHub. */
const REPOSITORIES = {
  'anthropics/skills': skills('pdf', 'skill-creator'),
  'openai/skills': { 'skills/skill-creator/SKILL.md': skillText('skill-creator', 'Do it in another way.') },
  'obra/superpowers': {
    ...skills('writing-plans', 'brainstorming'),
    '.claude-plugin/plugin.json': '{ "name": "superpowers" }',
    'hooks/hooks.json': JSON.stringify({
      hooks: { SessionStart: [{ hooks: [{ type: 'command', command: 'true' }] }] },
    }),
  },
  'anthropics/claude-plugins-official': {
    '.claude-plugin/marketplace.json': JSON.stringify({
      name: 'official',
      plugins: [
        { name: 'airtable', source: './airtable' },
        { name: 'feature-dev', source: './feature-dev' },
      ],
    }),
    'airtable/skills/tables/SKILL.md': skillText('tables'),
    'feature-dev/agents/code-reviewer.md': skillText('code-reviewer'),
    'feature-dev/agents/code-architect.md': skillText('code-architect'),
  },
};

/** Shell scripts, first on the PATH. */
const PROGRAMS = {
  bmad: `exec "${process.execPath}" "${BIN}" "$@"`,
  npx: '[ "$1" = bmad ] && exec "$@"; echo "only npx bmad runs here" >&2; exit 1',
  npm: 'echo "npm does not run here: mark the example with skip" >&2; exit 1',
  claude: `cat >/dev/null; [ "$BMAD_SLOT" = slot-1 ] && echo 'Version two is out' || echo '${'It is faster. '.repeat(20)}'`,
};

/** What a page takes for granted. Any other starts in an empty git repository. */
const STARTS = {
  'docs/customizing.md': (project) => {
    const body = 'Read the diff, then run npm test.\n\n## Style\n\nWrite plainly.';
    project.write({ 'team-skills/check/SKILL.md': skillText('check', body), 'docs/privacy.md': 'Store little.\n' });
    project.ok('install --modules bmm --custom-source ./team-skills --tools claude-code --yes');
  },
  'docs/library.md': (project) => project.ok('install --tools claude-code --yes'),
  'docs/switching.md': (project) => {
    const text = skillText('review');
    const review = { source: './team-skills', sourceType: 'local', computedHash: '0'.repeat(64) };
    project.write({
      'team-skills/review/SKILL.md': text,
      '.agents/skills/review/SKILL.md': text,
      'skills-lock.json': JSON.stringify({ version: 1, skills: { review } }),
    });
  },
};

/** A project for a page. Git finds GitHub's repositories in a folder, and neither git nor HTTP gets any further. */
export function projectFor(page, text) {
  const project = sandbox();
  const github = project.at('../github');
  for (const [name, files] of Object.entries(REPOSITORIES)) {
    if (!text.includes(name)) continue;
    github.at(name).write(files).commit();
    fs.symlinkSync(github.path(name), github.path(`${name}.git`));
  }
  project.home.write({ '.gitconfig': `[url "${github.url}/"]\ninsteadOf = https://github.com/\n` });
  const bin = project.at('../bin');
  for (const [name, body] of Object.entries(PROGRAMS))
    fs.writeFileSync(bin.path(name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  delete project.env.CLAUDE_CONFIG_DIR;
  Object.assign(project.env, {
    PATH: `${bin.root}:${project.env.PATH}`,
    GIT_ALLOW_PROTOCOL: 'file',
    NODE_OPTIONS: `--require ${JSON.stringify(path.join(CHECKOUT, 'test/manual/offline.cjs'))}`,
  });
  project.commit();
  STARTS[page]?.(project);
  return project;
}
