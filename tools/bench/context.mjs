// What a model has to read. The calls are taken from the installed skills, so any build can be measured alike:
// BMAD_BIN=other/dist/bmad.cjs node tools/bench.mjs context
import path from 'node:path';
import fs from 'fs-extra';
import { parse } from 'yaml';
import { bmad } from './commands.mjs';
import { freshFolder, ratio, run, show } from './measure.mjs';

const WORKFLOWS = [
  'bmad-product-brief',
  'bmad-create-prd',
  'bmad-create-architecture',
  'bmad-create-epics-and-stories',
];

/** The size of the made-up product: 35 requirements, 5 decisions, and 18 stories in 3 epics. */
const COPIES = { area: 6, decision: 5, epic: 3, story: 6 };
const PER_LIST = 5;
const SENTENCE = 'A member can reserve a free day for a tool, and is told at once if it is taken.';

function install(name) {
  const cwd = freshFolder(name);
  const args = ['install', '--tools', 'claude-code', '--yes'];
  const other = process.env.BMAD_BIN;
  run({ command: other ? [process.execPath, path.resolve(other), ...args] : bmad(...args), cwd });
  const read = (file) => fs.readFileSync(path.join(cwd, file), 'utf8');
  const call = (args) => {
    const { stdout, stderr } = run({ command: [process.execPath, '_bmad/scripts/bmad.cjs', ...args], cwd });
    return { stdout, size: stdout.length + stderr.length };
  };
  return { cwd, read, call, skill: (skill) => read(`.claude/skills/${skill}/SKILL.md`) };
}

/** The arguments of each call in `text` that starts with `command`, with the placeholders filled in. */
function callsIn(text, command, values = {}) {
  return [...text.matchAll(new RegExp(`bmad\\.cjs" (${command}\\b[^\`\\n<#]*)`, 'g'))].map(([, line]) =>
    line
      .match(/"[^"]*"|\S+/g)
      .map((word) => word.replaceAll('"', ''))
      .map((word) => values[word] ?? word),
  );
}

function answerTo({ id, columns, prefix, variables = [], repeats = [] }) {
  const [kind, ...numbers] = id.split('.');
  const [epic, copy] = [Number(numbers[0]), Number(numbers.at(-1))];
  const first = ((epic - 1) * COPIES.story + copy - 1) * 2;
  const covered = [first, first + 1].map((n) => (n < 30 ? `FR${n + 1}` : `NFR${Math.min(n - 29, PER_LIST)}`));
  let text = Array(prefix ? PER_LIST : 3)
    .fill(SENTENCE)
    .join('\n');
  if (columns) text = columns.map(() => SENTENCE).join(' | ');
  if (kind === 'story') text = `${SENTENCE}\n\nCovers: ${covered.join(', ')}\n\n- AC1: ${SENTENCE}`;
  const vars = variables.flatMap((variable) => ['--var', `${variable.name ?? variable}=Lending`]);
  if (kind === 'goal') vars.push('--var', 'epic_title=Lending');
  const flags = ['--text', text, ...vars, ...(repeats.length && copy < COPIES[kind] ? ['--repeat'] : [])];
  return { flags, opensEpic: kind === 'story' && copy === COPIES.story && epic < COPIES.epic };
}

/**
 * Follows one workflow a slot at a time, and returns the size of all that its commands print, as `guided`. `onePass`
 * is the least that a run can read: every slot is listed once, and only the last fill is counted.
 */
function follow({ cwd, read, call, skill }, name) {
  const [text, guide] = [skill(name), read('_bmad/bmm/workflow-guide.md')];
  let total = 0;
  const counted = (args) => {
    const { stdout, size } = call(args);
    total += size;
    return stdout;
  };
  const [activate] = callsIn(text, 'activate', { '{skill-root}': path.join(cwd, '.claude/skills', name) });
  const { template, output_file: file } = JSON.parse(counted(activate)).workflow;
  const values = { '{workflow.template}': template, '{workflow.output_file}': file, FILE: file };
  fs.writeFileSync(path.join(cwd, 'notes.md'), `${SENTENCE}\n`);
  counted(callsIn(text, 'doc start', { ...values, INPUT: 'notes.md' })[0]);
  const [askForSlots] = callsIn(guide, 'doc next', values);
  const beforeLoop = total;
  const allSlots = askForSlots ? call([...askForSlots, '--all']).size : 0;
  let lastFill = '';
  const fill = (id, flags) => {
    lastFill = counted([...callsIn(guide, 'doc fill', { ...values, SLOT: id })[0], ...flags]);
  };
  // A guide that has no `doc next` in its loop has told the model of every slot already.
  const ready = () =>
    JSON.parse(askForSlots ? counted(askForSlots) : call(['doc', 'next', file, '--brief']).stdout).slots;
  const known = new Set();
  for (let slots = ready(); slots.length; ) {
    const due = slots.filter(({ optional, type }) => !optional && type !== 'variable');
    if (!due.length) throw new Error(`${name} is stuck at ${slots[0].id}`);
    for (const slot of due) {
      const { flags, opensEpic } = answerTo(slot);
      known.add(slot.id.split('.')[0]);
      fill(slot.id, flags);
      if (opensEpic) fill('epic', ['--repeat', '--text', '']);
    }
    // Nobody asks again for the instruction of a section that only repeats.
    const open = JSON.parse(call(['doc', 'next', file, '--brief']).stdout).slots;
    slots = !askForSlots || (open.length && open.every(({ id }) => known.has(id.split('.')[0]))) ? open : ready();
  }
  const saved = total - beforeLoop - allSlots - lastFill.length;
  for (const args of callsIn(text, 'coverage', values)) counted(args);
  counted(callsIn(guide, 'doc finish', values)[0]);
  counted(callsIn(guide, 'next')[0]);
  return { guided: total, onePass: total - saved };
}

export function context() {
  const project = install('context');
  const figure = (label, size, limit) => ratio(label, size / 1000, { unit: 'k', atMost: limit && [limit / 1000] });
  show('Context, in thousands of characters');

  const headers = fs
    .readdirSync(path.join(project.cwd, '.claude/skills'))
    .map((name) => parse(project.skill(name).split('---\n')[1]));
  const listing = headers.reduce((sum, { name, description }) => sum + name.length + description.length, 0);
  figure(`Characters in the names and descriptions of ${headers.length} skills`, listing, 6000);

  const sizes = WORKFLOWS.map((name) => follow(project, name));
  const sum = (mode) => sizes.reduce((total, size) => total + size[mode], 0);
  figure('output from idea to stories, guided', sum('guided'));
  figure('the same in one pass', sum('onePass'));

  const sizeOf = (skill, command, values) =>
    Math.max(...callsIn(project.skill(skill), command, values).map((args) => project.call(args).size));
  const plans = '_bmad-output/planning-artifacts';
  figure('Characters that `next` prints, as bmad-help calls it', sizeOf('bmad-help', 'next'), 3000);
  const readiness = sizeOf('bmad-check-implementation-readiness', 'coverage', { FILE: `${plans}/architecture.md` });
  figure('The same for `coverage`, as the readiness check calls it', readiness, 3000);

  fs.writeFileSync(path.join(project.cwd, 'project-context.md'), `- ${SENTENCE}\n`.repeat(175));
  const activation = sizeOf('bmad-create-prd', 'activate', { '{skill-root}': 'bmad-create-prd' });
  figure('The same for `activate`, with a 14 KB project context', activation, 16_000);
}
