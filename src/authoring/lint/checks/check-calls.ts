// Skills that the instructions tell the agent to invoke.
import { suggest } from '../../../files/text/nearest.js';
import { isExample, type Line, matchLines, wordsBefore } from '../../read-prose.js';
import { instructionsAndDefaults, isWrittenForBmad, type Subject } from '../read-subject.js';
import type { Surroundings } from '../read-surroundings.js';
import type { LintReporter } from '../rules.js';

/** A name of one plain word counts only as code. `plugin:name` says where it comes from, and does not match. */
const NAME = String.raw`\**(?:\x60/?([a-z\d]+(?:-[a-z\d]+)*)\x60|((?!per-|sub-|built-in)[a-z\d]+(?:-[a-z\d]+)+))\**`;
const VERB = String.raw`\b(?:[Ii]nvoke|[Uu]se|[Rr]un|[Cc]all|[Ll]oad|[Hh]and (?:over|off) to|[Dd]elegate to)`;
const CALLS = [
  new RegExp(String.raw`${VERB} (?:the )?${NAME} skill\b(?![-'’/])`, 'g'),
  new RegExp(String.raw`${VERB} (?:the )?skill:? ${NAME}(?![\w:/-])`, 'g'),
];

/** Without the word "skill", a name may be anything's. It is taken for a skill's only in a skill for bmad. */
const BARE_CALL =
  /\b(?:[Ii]nvoke|[Hh]and (?:over|off) to) \**`\/?([a-z\d]+(?:-[a-z\d]+)+)`\**(?= *(?:[.,;:]|$|(?:with|to|for|and|on|now|first)\b))/g;

const MAY_BE_ABSENT =
  /\b(if|when|where|unless)\b[^.]{0,80}\b(installed|available|exists?|present|missing|have it)\b|\b(optional|install|bundled|built.in)/i;

function isOrder(line: Line, column: number): boolean {
  const isDenied = /\b(not|n't|no need to) $/.test(wordsBefore(line, column));
  const isQuoted = /["“]$/.test(line.text.slice(0, column)) && !/^\w+ = /.test(line.text);
  return !isExample(line, column) && !isDenied && !isQuoted && !MAY_BE_ABSENT.test(line.lead + line.text);
}

export function checkCalls(subject: Subject, around: Surroundings, report: LintReporter): void {
  const inside = [...subject.texts.keys()].flatMap((file) => /([^/]+)\/SKILL\.md$/.exec(file)?.[1] ?? []);
  const isInBmad = isWrittenForBmad(subject) || around.definitions.has(subject.folder.path);
  const told = new Set([subject.name, ...inside]);
  for (const [file, all] of instructionsAndDefaults(subject)) {
    const lines = subject.reached.has(file) ? all.filter(({ fence }) => fence === undefined) : [];
    const named = CALLS.flatMap((pattern) => [...matchLines(lines, pattern)]);
    const bare = [...matchLines(lines, BARE_CALL)].filter(
      ([, { text }]) => !/agent|tool/i.test(text) && (text.includes('`bmad-') || isInBmad),
    );
    for (const [{ 1: code, 2: plain, index }, line] of [...named, ...bare]) {
      const skill = code ?? plain ?? '';
      if (told.has(skill) || line.text.includes(`:${skill}`) || !isOrder(line, index) || around.canInvoke(skill))
        continue;
      told.add(skill);
      const otherwise = 'Add it, list its module under dependencies, or say what to do if it is not installed.';
      const issue = `this invokes ${skill}, and no such skill is here, beside this one or in the project`;
      report('skill-missing', subject.at(file, line.number), issue, suggest(skill, around.skills, otherwise));
    }
  }
}
