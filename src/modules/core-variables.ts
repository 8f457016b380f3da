import { DEFAULT_OUTPUT } from '../project/layout.js';
import type { Variable } from './module.js';

const question = (key: string, prompt: string, fallback: string, more: Partial<Variable> = {}): Variable => ({
  key,
  kind: 'text',
  prompt,
  default: fallback,
  result: '{value}',
  required: false,
  choices: [],
  personal: false,
  ...more,
});

/** Every skill may count on these. A distribution's core can word them in its own way, and gets those it lacks. */
export const CORE_VARIABLES: Variable[] = [
  question('user_name', 'What should agents call you?', 'User', { personal: true }),
  question('communication_language', 'Which language should agents talk to you in?', 'English', { personal: true }),
  question('document_output_language', 'Which language should documents be written in?', 'English'),
  question('project_name', 'What is the name of this project?', '{directory_name}'),
  question('output_folder', 'Which folder should documents go in?', DEFAULT_OUTPUT, {
    result: '{project-root}/{value}',
  }),
];
