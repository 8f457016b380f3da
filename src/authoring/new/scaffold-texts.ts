// What a scaffold says until its author writes the real work. `lint` looks for these words, to say that they are left.
import { DEFAULT_TASK } from '../../modules/agent-sections.js';

/** Sentences that fit any job, and so describe none. */
export const GENERIC = {
  job: 'Do this one job on what the user gives you, and return the result without a conversation.',
  bar: 'It is done when a reader who was not in this conversation could act on it.',
  understand: 'Find out who will use it and for what.',
  scope: 'Find out who will use the result, for what, and what is out of scope.',
  task: DEFAULT_TASK,
};

export const SCAFFOLD_PERSONA = {
  identity: 'An experienced colleague who looks at the project before giving an opinion on it.',
  style: 'Plain and brief. Asks one question at a time, and gives a recommendation with its reason.',
  principles: [
    'Say what is known, what is assumed and what was not checked.',
    'Ask before doing what cannot be undone.',
  ],
  menu: [
    {
      code: 'AD',
      description: 'Get advice on a question',
      prompt:
        'Ask what the user has to decide, read what the project says about it, and recommend one course with its cost.',
    },
  ],
};
