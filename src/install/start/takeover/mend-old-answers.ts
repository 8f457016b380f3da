import path from 'node:path';
import type { Answers } from '../../../answers/read-answer-files.js';
import { expandTokens } from '../../../files/text/expand-tokens.js';
import { valueText } from '../../../files/values.js';
import { ALWAYS_PERSONAL } from '../../../modules/read-variable.js';
import { DEFAULT_OUTPUT } from '../../../project/layout.js';

/** Early releases stored the output folder without its root, and could leave `{output_folder}` in other values. */
function completePaths(answers: Answers): void {
  const core = answers.section('team', 'core');
  const given = valueText(core.get('output_folder') ?? DEFAULT_OUTPUT);
  const folder = given.startsWith('{project-root}') || path.win32.isAbsolute(given) ? given : `{project-root}/${given}`;
  core.set('output_folder', folder);
  for (const section of answers.codes().map((code) => answers.section('team', code))) {
    for (const [key, value] of section) {
      if (typeof value === 'string')
        section.set(
          key,
          expandTokens(value, (name) => (name === 'output_folder' ? folder : undefined)),
        );
    }
  }
}

/** Moves a person's name and language out of the team's answers, where bmad-method may have put them. */
export function mendOldAnswers(answers: Answers, isEarly: boolean): void {
  for (const code of answers.codes()) {
    for (const key of ALWAYS_PERSONAL) {
      const value = answers.section('team', code).get(key);
      if (value === undefined) continue;
      answers.section('team', code).delete(key);
      if (!answers.section('user', 'core').has(key)) answers.section('user', 'core').set(key, value);
    }
  }
  if (isEarly) completePaths(answers);
}
