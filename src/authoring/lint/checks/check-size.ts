import { isExample, type Line, matchLines } from '../../read-prose.js';
import { estimateTokens } from '../../skill-text.js';
import { type Subject, wholeText } from '../read-subject.js';
import type { LintReporter } from '../rules.js';

const MAX_LINES = 500;
const MAX_ACTIVATION_TOKENS = 5000;
const MAX_FILE_TOKENS = 10_000;

export interface TokenEstimate {
  /** What is read each time the skill starts: SKILL.md, and the values of its defaults. */
  activation: number;
  total: number;
  files: Record<string, number>;
}

export function measureSkill({ texts }: Subject): TokenEstimate {
  const files = [...texts].flatMap(([file, text]) =>
    text === undefined ? [] : [[file, estimateTokens(text)] as const],
  );
  const defaults = texts.get('customize.toml')?.replace(/^[ \t]*#.*\n/gm, '') ?? '';
  return {
    activation: estimateTokens(texts.get('SKILL.md') ?? '') + estimateTokens(defaults),
    total: files.reduce((sum, [, tokens]) => sum + tokens, 0),
    files: Object.fromEntries(files),
  };
}

const READS_EVERYTHING =
  /(?<!not |n't )\b(?:read|load) (?:in )?(?:all|every)(?: of)?(?: the)?(?: \w+){0,2} (?:files?|documents?|docs|sources?|reports?|transcripts?)(?![\w-])/gi;
const DELEGATES = /sub-?agent|sub-?process|delegat|helper agent|task tool|in parallel/i;
const MANY_FILES = 8;

function endOfManyReads(lines: Line[]): Line | undefined {
  let inRow = 0;
  return lines.find(({ text }) => {
    if (/^\W*(\d+\. )?(read|load) \S*[/.]\w/i.test(text) && !/\b(if|when)\b/i.test(text)) inRow++;
    else if (/^\S/.test(text)) inRow = 0;
    return inRow === MANY_FILES;
  });
}

function checkDelegation(subject: Subject, report: LintReporter): void {
  if (DELEGATES.test(wholeText(subject))) return;
  const fix = 'Have subagents read them and return summaries, or say which few to read.';
  for (const [file, lines] of subject.instructions) {
    const prose = lines.filter(({ fence }) => fence === undefined);
    const sweep = [...matchLines(prose, READS_EVERYTHING)].find(
      ([match, line]) => !isExample(line, match.index) && !/^#|\b(not|step|stage)\b/i.test(line.text),
    );
    const line = sweep?.[1] ?? endOfManyReads(prose);
    if (!line) continue;
    report('no-delegation', subject.at(file, line.number), 'many sources are read into the one conversation', fix);
    return;
  }
}

export function checkSize(subject: Subject, { activation, files }: TokenEstimate, report: LintReporter): void {
  const move = 'Move what only some runs need into references/, and say when to read it.';
  const lines = subject.texts.get('SKILL.md')?.trimEnd().split('\n').length ?? 0;
  if (lines > MAX_LINES) {
    report('skill-long', subject.at('SKILL.md'), `SKILL.md has ${lines} lines, over ${MAX_LINES}`, move);
  }
  if (activation > MAX_ACTIVATION_TOKENS) {
    const issue = `starting the skill costs about ${activation} tokens, over ${MAX_ACTIVATION_TOKENS}`;
    report('activation-large', subject.at('SKILL.md'), issue, move);
  }
  for (const file of subject.instructions.keys()) {
    if (file === 'SKILL.md' || (files[file] ?? 0) <= MAX_FILE_TOKENS) continue;
    const issue = `reading this file costs about ${files[file]} tokens, over ${MAX_FILE_TOKENS}`;
    report('file-large', subject.at(file), issue, 'Split it by topic, so that an agent reads only the part it needs.');
  }
  checkDelegation(subject, report);
}
