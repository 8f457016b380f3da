import { fillDraft, finishDraft, openDraft } from '../../src/method/documents/edit-draft.js';
import { nextSlots } from '../../src/method/documents/next-slots.js';
import { createDraft, planDraft } from '../../src/method/documents/start-draft.js';
import { sandbox } from '../support/sandbox.js';

/** A draft in a scratch project, driven in this process. Every step goes through the file. */
export async function draftOf(template, { vars = {}, files = {}, name = 't.yaml' } = {}) {
  const project = sandbox({ [name]: template, ...files });
  const warnings = [];
  const warn = (warning) => warnings.push(warning);
  const workspace = { root: project.root, lookup: (key) => (key === 'project-root' ? project.root : undefined), warn };
  const file = project.path('out.md');
  const request = { template: project.path(name), out: file, vars: new Map(Object.entries(vars)), inputs: [] };
  await createDraft(planDraft(request, workspace));
  const next = (options = {}) => nextSlots(openDraft(file, warn), options, workspace);
  const fill = (id, text, { vars = {}, ...flags } = {}) =>
    fillDraft(file, [{ id, text, vars: new Map(Object.entries(vars)), ...flags }], warn);
  const problems = async () => (await finishDraft(file, warn)).problems;
  return {
    project,
    warnings,
    next,
    fill,
    problems,
    ids: (options) => next(options).slots.map(({ id }) => id),
    skip: (id) => fill(id, undefined, { skip: true }),
    read: () => project.read('out.md'),
    edit(from, to) {
      const before = project.read('out.md');
      if (before.replace(from, to) === before) throw new Error(`the draft has no ${from}`);
      project.write({ 'out.md': before.replace(from, to) });
    },
    /** Answers every open slot with `answer(slot)`. */
    async fillAll(answer) {
      for (let round = 0, open = next({ all: true }); !open.done && round < 20; round++, open = next({ all: true })) {
        const answers = open.slots
          .filter(({ optional }) => !optional)
          .map((slot) => ({ id: slot.id, text: answer(slot) }));
        await fillDraft(file, answers, warn);
      }
    },
    async finish() {
      const errors = (await problems()).filter(({ level }) => level === 'error');
      if (errors.length) throw new Error(errors.map(({ message }) => message).join('\n'));
      return project.read('out.md');
    },
  };
}

export const codeOf = (promise) =>
  promise.then(
    () => 'accepted',
    (error) => error.code ?? error.stack,
  );
