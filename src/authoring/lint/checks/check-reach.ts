import path from 'node:path';
import { listSome } from '../../../files/text/list-some.js';
import { findMentions } from '../../find-mentions.js';
import { matchLines } from '../../read-prose.js';
import { isForMaintainers, namedBy } from '../../skill-text.js';
import type { Subject } from '../read-subject.js';
import type { LintReporter } from '../rules.js';
import { stageGroups } from './check-stages.js';

/** Files that an installer or a client looks for by name. */
const READ_BY_TOOLS =
  /^((assets\/)?module(\.yaml|-help\.csv)|(bmod|roster|retired)\.toml|bmad-(skill-)?manifest\.\w+|agents\/\w+\.yaml|(metadata|package(-lock)?|tsconfig)\.json|AGENTS\.md)$|(^|\/)(__init__\.py|requirements[\w-]*\.txt|pyproject\.toml|uv\.lock|package(-lock)?\.json)$/;

/** Trials of the skill and records of its making, and the licences of what it ships. */
const KEPT_BESIDE =
  /(^|\/)(evaluations?\/|(test-|_)[^/]*$)|(^|[/-])(OFL|LOG|LICEN[CS]E|SPEC|SOURCES|EVAL|BENCHMARK|SKILLCARD|skill-card)\.\w+$|\.sig$/;

const MANY_FILES = 4;
const LONG_FILE_LINES = 100;

function checkUnreached({ texts, reached, at }: Subject, stages: string[], report: LintReporter): void {
  const isExempt = (file: string) =>
    stages.includes(file) || READ_BY_TOOLS.test(file) || KEPT_BESIDE.test(file) || isForMaintainers(file);
  // agents/openai.yaml names an icon, for example.
  const namers = [...texts.keys()].filter((file) => READ_BY_TOOLS.test(file)).map((file) => namedBy(texts, file));
  const folders = new Map<string, string[]>();
  for (const file of texts.keys()) {
    if (reached.has(file) || isExempt(file) || namers.some((names) => names(file))) continue;
    const folder = path.posix.dirname(file);
    folders.set(folder, [...(folders.get(folder) ?? []), file]);
  }
  const fix = 'If the agent is to use it, say when in SKILL.md or in a file that SKILL.md leads to.';
  for (const [first = '', ...others] of folders.values()) {
    if (others.length + 1 < MANY_FILES) {
      for (const file of [first, ...others])
        report('file-unreached', at(file), 'nothing in the skill leads from SKILL.md to this file', fix);
    } else {
      const names = others.slice(0, 5).map((file) => path.posix.basename(file));
      const issue = `nothing in the skill leads from SKILL.md to this file or to ${others.length} beside it: ${names.join(', ')}${others.length > names.length ? ', …' : ''}`;
      report('file-unreached', at(first), issue, fix);
    }
  }
}

/** A path with a folder in it is `file-missing` already. This finds a bare name, such as FORMS.md for forms.md. */
function checkCase({ texts, reached, instructions, at }: Subject, report: LintReporter): void {
  for (const [file, { from, spelt }] of reached) {
    const lines = instructions.get(from ?? '');
    if (!from || !spelt || !lines) continue;
    if (findMentions(from, lines, texts).some(({ target }) => target.endsWith(spelt))) continue;
    const line = lines.find(({ text }) => text.includes(spelt))?.number;
    const issue = `${spelt} is spelt ${path.posix.basename(file)} on disk, so it is not found on Linux`;
    report('file-case', at(from, line), issue, `Write ${file}.`);
  }
}

/** An agent may read only the start of a file that a reference sent it to. Stages are a chain by design. */
function checkDepth({ texts, reached, instructions, at }: Subject, stages: string[], report: LintReporter): void {
  const isReference = (file = '') =>
    path.posix.basename(file) !== 'SKILL.md' &&
    instructions.has(file) &&
    !stages.includes(file) &&
    !KEPT_BESIDE.test(file);
  const behind = new Map<string, string[]>();
  for (const [file, { from = '' }] of reached) {
    if (isReference(file) && isReference(from) && namedBy(texts, from)(file))
      behind.set(from, [...(behind.get(from) ?? []), file]);
  }
  for (const [from, files] of behind) {
    const base = path.posix.basename(files[0] ?? '');
    const line = instructions.get(from)?.find(({ text }) => text.includes(base))?.number;
    const names = listSome(files, 3);
    const issue = `this file leads to ${names}, which SKILL.md does not name, and an agent may only skim what lies so deep`;
    report('reference-deep', at(from, line), issue, 'Name it in SKILL.md too, and say when to read it.');
  }
}

const CONTENTS_TITLE =
  /^\W*(table of contents|contents|toc|index|in this \w+|on this page|sections|quick (links|navigation))\W*$/gi;

function checkContents({ reached, instructions, at }: Subject, stages: string[], report: LintReporter): void {
  const long = [...instructions]
    .filter(([file, lines]) => {
      if (file === 'SKILL.md' || !reached.has(file) || stages.includes(file)) return false;
      const start = lines.slice(0, LONG_FILE_LINES / 2);
      const hasContents = [...matchLines(start, CONTENTS_TITLE)].length || [...matchLines(start, /\]\(#/g)].length > 1;
      return lines.findLastIndex(({ text }) => text) >= LONG_FILE_LINES && !hasContents;
    })
    .sort(([, a], [, b]) => b.length - a.length);
  const [file] = long[0] ?? [];
  if (!file) return;
  const others = long.length > 1 ? `, and so do ${long.length - 1} more in this skill` : '';
  const issue = `this file has over ${LONG_FILE_LINES} lines and lacks a list of its contents${others}`;
  report('contents-missing', at(file), issue, 'List its sections at the top, for an agent that reads only the start.');
}

/** Whether an agent that starts at SKILL.md comes to each file, and finds its way in it. */
export function checkReach(subject: Subject, report: LintReporter): void {
  const stages = stageGroups(subject.texts).flat();
  checkUnreached(subject, stages, report);
  checkCase(subject, report);
  checkDepth(subject, stages, report);
  checkContents(subject, stages, report);
}
