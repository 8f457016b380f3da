import path from 'node:path';
import { findInFile, reportHidden } from '../../../files/hidden/scan-file.js';
import type { Module } from '../../../modules/module.js';
import type { Subject } from '../read-subject.js';
import type { LintReporter } from '../rules.js';

const FIX = 'Delete the invisible characters. Where the text is about them, write them as escapes, such as \\u202e.';

export function checkHiddenText(subjects: readonly Subject[], modules: readonly Module[], report: LintReporter): void {
  const ofSkills = subjects.flatMap(({ texts, at }) => [...texts.keys()].map((name) => at(name).file));
  const ofModules = modules.flatMap(({ files, scripts }) => [...files.values(), ...scripts.values()]);
  for (const file of new Set([...ofSkills, ...ofModules.flatMap(({ from }) => from ?? [])])) {
    for (const { line, message } of reportHidden(file, path.basename(file), findInFile(file), FIX)) {
      report('hidden-text', { file, line }, message, FIX);
    }
  }
}
