import path from 'node:path';
import type { HiddenText } from '../../../files/hidden/find-hidden.js';
import { findInFile, reportHidden } from '../../../files/hidden/scan-file.js';
import type { Module } from '../../../modules/module.js';
import type { Subject } from '../read-subject.js';
import type { LintReporter } from '../rules.js';

const FIX = 'Delete the invisible characters. Where the text is about them, write them as escapes, such as \\u202e.';

const SCRIPT = /\.(py|[cm]?[jt]s|rb|sh)$/;
const TEST = /(^|\/)(tests?\/|__tests__\/|test_)|[._]test\.\w+$/;
const LISTED_ALONE = /^\s*(["'])[\u202a-\u202e\u2066-\u2069]\1,?\s*$/;

/** Code that removes direction controls lists them, and its tests try them. Alone on a line, one reorders nothing. */
function isSpecimen({ line, what }: HiddenText, name: string, { texts }: Subject): boolean {
  if (!SCRIPT.test(name) || !what.includes('in another order')) return false;
  return TEST.test(name) || LISTED_ALONE.test(texts.get(name)?.split('\n')[line - 1] ?? '');
}

export function checkHiddenText(subjects: readonly Subject[], modules: readonly Module[], report: LintReporter): void {
  const ofSkills = new Map(
    subjects.flatMap((subject) => [...subject.texts.keys()].map((name) => [subject.at(name).file, { subject, name }])),
  );
  const ofModules = modules.flatMap(({ files, scripts }) => [...files.values(), ...scripts.values()]);
  for (const file of new Set([...ofSkills.keys(), ...ofModules.flatMap(({ from }) => from ?? [])])) {
    const owner = ofSkills.get(file);
    const found = findInFile(file);
    const specimens = new Set(found.filter((one) => owner && isSpecimen(one, owner.name, owner.subject)));
    const hidden = found.filter((one) => !specimens.has(one));
    for (const { line, message } of reportHidden(file, path.basename(file), hidden, FIX)) {
      report('hidden-text', { file, line }, message, FIX);
    }
    const [first] = specimens;
    const issue = 'this script holds a control of text direction, which `bmad add` warns of';
    if (first) report('direction-mark', { file, line: first.line }, issue, 'Write it as an escape, such as \\u202e.');
  }
}
