// Skills that the instructions tell the agent to invoke.
import { suggest } from '../../../files/text/nearest.js';
import { isExample, type Line, matchLines, wordsBefore } from '../../read-prose.js';
import { hasWord } from '../../skill-text.js';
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
  /\b(if|when|where|unless)\b[^.]{0,80}\b(installed|available|exists?|present|on (the )?PATH|missing|have it)\b|\b(optional|install|bundled|built.in)/i;

function isOrder(line: Line, column: number): boolean {
  const isDenied = /\b(not|n't|no need to) $/.test(wordsBefore(line, column));
  const isQuoted = /["“]$/.test(line.text.slice(0, column)) && !/^\w+ = /.test(line.text);
  const isOneWay = /^[^.]*, or /.test(line.text.slice(column));
  return !isExample(line, column) && !isDenied && !isQuoted && !isOneWay && !MAY_BE_ABSENT.test(line.lead + line.text);
}

/** Whether the name is the skill's own for short, that of a part of it, or one that its metadata accounts for. */
function isOwn(skill: string, { name, texts }: Subject): boolean {
  const metadata = /^metadata:.*(\r?\n[ \t].*)*/m.exec(texts.get('SKILL.md') ?? '')?.[0] ?? '';
  const isPart = (file: string) => file.endsWith('.md') && file.slice(0, -'.md'.length).split('/').includes(skill);
  return `-${name}`.endsWith(`-${skill}`) || [...texts.keys()].some(isPart) || hasWord(metadata, skill);
}

export function checkCalls(subject: Subject, around: Surroundings, report: LintReporter): void {
  const isInBmad = isWrittenForBmad(subject) || around.definitions.has(subject.folder.path);
  const told = new Set<string>();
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
      if (isOwn(skill, subject)) continue;
      const otherwise = 'Add it, list its module under dependencies, or say what to do if it is not installed.';
      const issue = `this invokes ${skill}, and no such skill is here, beside this one or in the project`;
      report('skill-missing', subject.at(file, line.number), issue, suggest(skill, around.skills, otherwise));
    }
  }
}
