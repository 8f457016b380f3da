// The user's side of the recordings: sources, templates and documents. A recording is only comparable with a run on
// the same material, so add to this file and change nothing in it.
import { sandbox } from '../support/sandbox.js';

const skill = (name, body = `Do the work of ${name}.`) =>
  `---\nname: ${name}\ndescription: Does ${name}. Use when asked for ${name}.\n---\n\n${body}\n`;

const HELP = `module,skill,display-name,menu-code,description,action,args,phase,preceded-by,followed-by,required,output-location,outputs
Notes,notes-plan,Plan,NP,Write the plan,,,1-plan,,,true,planning_artifacts,prd.md
Notes,notes-agent,Talk,NT,Talk it over,,,2-talk,notes-plan,,true,planning_artifacts,minutes.md
`;

export const NOTES = {
  'modules/notes/module.yaml': `code: notes
name: Notes
module_version: 1.0.0
tone: { prompt: Which tone?, default: warm }
signature: { prompt: Sign as?, default: nobody, scope: user }
planning_artifacts: { prompt: Plans?, default: plans, result: "{project-root}/{value}" }
implementation_artifacts: { prompt: Work?, default: work, result: "{project-root}/{value}" }
`,
  'modules/notes/module-help.csv': HELP,
  'modules/notes/notes-agent/SKILL.md': skill('notes-agent'),
  'modules/notes/notes-agent/customize.toml': `[agent]
name = "Nora"
title = "Note taker"
principles = ["Be brief."]
persistent_facts = ["We sell to schools.", "file:{project-root}/plans/prd.md"]

[[agent.menu]]
code = "NP"
description = "Write the plan"
skill = "notes-plan"
`,
  'modules/notes/notes-plan/SKILL.md': skill('notes-plan'),
  'modules/notes/notes-plan/customize.toml':
    '[workflow]\non_complete = ""\n\n[[workflow.inputs]]\nid = "prd"\nwhole = "{planning_artifacts}/prd.md"\n',
  'modules/notes/notes-old/SKILL.md': skill('notes-old'),
  'modules/notes/notes-spare/SKILL.md': skill('notes-spare'),
};

/** Makes the next update add, replace and delete. */
export function reviseNotes(project) {
  project.remove('modules/notes/notes-old');
  project.write({
    'modules/notes/notes-new/SKILL.md': skill('notes-new'),
    'modules/notes/notes-plan/SKILL.md': skill('notes-plan', 'Plan it another way.'),
  });
}

export const LOOSE_MODULE = {
  'loose/module.yaml': 'code: loose\nname: Loose\ncolour: { prompt: Which colour?, default: red }\n',
  'loose/module-help.csv': `${HELP.split('\n')[0]}\nLoose,loose-one,One,LO,Do one thing,,,anytime,,,false,,\n`,
};

export const DOCUMENTS = {
  'plans/prd.md': '# Plan\n\n- FR1: List tools.\n- FR2: Reserve a day.\n- FR3: Return a tool.\n',
  'plans/epics.md':
    '# Epics\n\n## Epic 1: Reserve\n\n### Story 1.1: List tools\n\nCovers: FR1\n\n### Story 1.2: Reserve a day\n\nCovers: FR2, FR9\nDepends on: 1.1\n\n### Story 1.3: Tidy up\n\nCovers: none\n',
  'brief.yaml': `template:
  id: brief
  output: { filename: out/brief.md, title: "{{product}} brief" }
sections:
  - { id: goals, title: Goals, type: bullet-list, instruction: List the outcomes. }
  - { id: mobile, title: Mobile, condition: The product has a mobile app }
  - { id: area, title: "Area {{area_number}}: {{area_name}}", repeatable: true, type: numbered-list, prefix: FR }
  - { id: risks, title: Risks, instruction: Name the risks. }
`,
  'post.md': '# <1, 1, 40>\n\n<2, 1, 40>\n',
  // Stands in for a model. It fails on the second slot while there is a file called "offline".
  'model.cjs': `const slot = process.env.BMAD_SLOT;
require('fs').readFileSync(0);
if (slot === 'slot-2' && require('fs').existsSync('offline')) process.exit(1);
require('fs').appendFileSync('calls', slot + '\\n');
console.log('Text of ' + slot);
`,
};

export const GENERATE = [
  'doc',
  'generate',
  'post.md',
  '--out',
  'out/post.md',
  '--with',
  'node model.cjs',
  '--retries',
  '0',
];

/** Git is told that this address means the repository beside the project, so a lock holds no path of one machine. */
export const KIT = 'file:///repositories/kit';

/** A project beside a git repository whose commits are the same on every machine. `bin` is the program that it runs. */
export function projectBesideKit(bin, files = {}) {
  const project = sandbox(files);
  project.bin = bin;
  const kit = project.at('../kit');
  const date = '2020-01-01T00:00:00Z';
  const author = { NAME: 'Kit', EMAIL: 'kit@example.invalid', DATE: date };
  kit.env = { ...kit.env };
  for (const [key, value] of Object.entries(author))
    Object.assign(kit.env, { [`GIT_AUTHOR_${key}`]: value, [`GIT_COMMITTER_${key}`]: value });
  kit.write({ 'skills/kit-saw/SKILL.md': skill('kit-saw') }).commit('first');
  kit.git('tag v1.0.0');
  kit.write({ 'skills/kit-saw/SKILL.md': skill('kit-saw', 'Saw faster.') }).commit('second');
  project.home.write({ '.gitconfig': `[url "${kit.url}"]\n\tinsteadOf = ${KIT}\n` });
  return project;
}
