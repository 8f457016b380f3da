import { expect } from 'vitest';
import { sandbox } from '../support/sandbox.js';

export function installedProject() {
  const project = sandbox();
  project.ok('install --yes --tools claude-code');
  return project;
}

export function call(project, ...args) {
  const result = project.runtime(args);
  expect(result.stderr, args.join(' ')).toBe('');
  expect(result.code).toBe(0);
  return result;
}

/** Writes a workflow's document from its real template. Returns its step's state while it was a draft. */
export function writeDocument(project, skill, fileOf, vars, texts = {}) {
  const { workflow } = call(project, 'activate', '--skill', skill).json;
  const file = fileOf(workflow);
  const flags = vars.flatMap((pair) => ['--var', pair]);
  call(project, 'doc', 'start', workflow.template, '--out', file, ...flags);
  const whileDraft = stepOf(project, skill).state;
  const answerTo = ({ id, columns, variables = [] }) =>
    texts[id] ?? {
      text: columns ? columns.map(() => 'x').join(' | ') : 'Text.',
      vars: Object.fromEntries(variables.map((variable) => [variable.name ?? variable, 'Name'])),
    };
  const openSlots = () => call(project, 'doc', 'next', file, '--all', '--brief').json.slots;
  for (let slots = openSlots(); slots.length; slots = openSlots()) {
    project.write({
      'answers.json': JSON.stringify(Object.fromEntries(slots.map((slot) => [slot.id, answerTo(slot)]))),
    });
    call(project, 'doc', 'fill', file, '--answers', 'answers.json');
  }
  call(project, 'doc', 'finish', file);
  expect(project.read(file)).not.toMatch(/\{\{|<!--/);
  return whileDraft;
}

export const method = (project) =>
  call(project, 'next', '--json').json.modules.find(({ module }) => module === 'Method');

export function stepOf(project, skill) {
  const { modules } = call(project, 'next', '--json').json;
  const steps = modules.flatMap(({ next, done, optional, later, anytime }) =>
    [next ?? [], done, optional, later, anytime].flat(),
  );
  return steps.find((step) => step.skill === skill);
}
