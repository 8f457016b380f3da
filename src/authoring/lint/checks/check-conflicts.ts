import { findConflict } from '../../../files/find-conflict.js';
import type { Subject } from '../read-subject.js';
import type { LintReporter } from '../rules.js';

export function checkConflicts({ texts, at }: Subject, report: LintReporter): void {
  for (const [file, text] of texts) {
    const conflict = file.endsWith('.md') && findConflict(text, file);
    if (conflict) report('merge-conflict', at(file, conflict.line), conflict.message, conflict.hint);
  }
}
