import { fromPlain, sameValue, valueAt } from '../../../files/values.js';
import { GENERIC, SCAFFOLD_PERSONA } from '../../new/scaffold-texts.js';
import { isExample, isInlineCode, matchLines } from '../../read-prose.js';
import { instructionsAndDefaults, type Subject, wholeText } from '../read-subject.js';
import type { LintReporter } from '../rules.js';
import { selfDefined } from './check-variables.js';

const SCAFFOLD_TOKEN = /(?<![{$])\{\/?(?:if|unless)-[\w-]+\}|\[TODO:[^\]]*\]?/g;

/** What the templates of skill builders leave for the author to fill. A skill may also mean to fill one itself. */
const SCAFFOLD_NAME =
  /(?<![{$\\])\{(displayName|(?:skill|agent|module|workflow)(?:Name|Title|Icon|Code|Description|-description))\}(?!\})/g;

function checkTokens(subject: Subject, report: LintReporter): void {
  let defined: Set<string> | undefined;
  for (const [file, lines] of instructionsAndDefaults(subject)) {
    const found = [...matchLines(lines, SCAFFOLD_TOKEN), ...matchLines(lines, SCAFFOLD_NAME)];
    for (const [{ 0: token, 1: name, index }, line] of found) {
      if (line.fence !== undefined || isInlineCode(line.text, index) || isExample(line, index)) continue;
      // "{displayName} is …" is how a scaffold begins a sentence, so only a mention without braces defines it.
      defined ??= selfDefined(wholeText(subject).replace(SCAFFOLD_NAME, ' '));
      if (name && defined.has(name)) continue;
      const issue = `${token} is left over from a scaffold`;
      report('scaffold-token', subject.at(file, line.number), issue, 'Write the text it stands for, or delete it.');
    }
  }
}

function checkPersona({ defaults, atDefault }: Subject, report: LintReporter): void {
  const { identity, style, principles, menu } = SCAFFOLD_PERSONA;
  const generic = Object.entries({ identity, communication_style: style, principles, menu });
  const left = generic
    .filter(([key, text]) => sameValue(valueAt(defaults, ['agent', key]), fromPlain(text)))
    .map(([key]) => key);
  const [first] = left.filter((key) => key !== 'menu');
  if (!first) return;
  const fix = 'Write who this agent is, how it talks and what it holds to.';
  if (left.length === generic.length) {
    report('scaffold-unedited', atDefault(['agent', first]), 'this agent is still as `bmad new` made it', fix);
  } else {
    const issue = `the generic text of \`bmad new\` is left in ${left.join(', ')}`;
    report('scaffold-persona', atDefault(['agent', first]), issue, fix);
  }
}

function checkWork({ instructions, at }: Subject, report: LintReporter): void {
  for (const [file, lines] of instructions) {
    const line = lines.find(({ text }) => Object.values(GENERIC).some((sentence) => text.includes(sentence)));
    if (!line) continue;
    const issue = 'this is still the text of `bmad new`, which fits any job';
    report('scaffold-unedited', at(file, line.number), issue, 'Say what this one makes, for whom, and how.');
  }
}

export function checkLeftovers(subject: Subject, report: LintReporter): void {
  checkTokens(subject, report);
  checkPersona(subject, report);
  checkWork(subject, report);
}
