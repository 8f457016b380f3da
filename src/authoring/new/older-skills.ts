import type { HelpRow } from '../../catalog/help-row.js';
import type { HelpEntry } from '../../catalog/read-help-rows.js';
import type { Warn } from '../../files/errors.js';
import { holdsOlderFiles, olderWorkflowFiles } from '../../modules/older/find-older-files.js';
import { wrapOlderModule } from '../../modules/older/wrap-older-module.js';
import { SourceFolder } from '../../modules/source-folder.js';
import { type RowSubject, rowSubject } from './derive-rows.js';

/** Among skills, a lone workflow.yaml is data. The installer draws the same line. */
export function hasOlderSkills(folder: string, hasSkills: boolean): boolean {
  const home = SourceFolder.open(folder);
  return holdsOlderFiles(home) || (!hasSkills && olderWorkflowFiles(home).length > 0);
}

/** The skills that installing will make of a module's older agents and workflows, and its rows as they then read. */
export function olderSkills(
  { folder, code, skills }: { folder: string; code: string; skills: RowSubject[] },
  entries: HelpEntry[],
  warn: Warn,
): { skills: RowSubject[]; rows: HelpRow[] } {
  const names = new Set(skills.map(({ name }) => name));
  const wrapped = wrapOlderModule({ code, home: SourceFolder.open(folder), entries, skills: names }, warn);
  return { skills: wrapped.skills.map(rowSubject), rows: wrapped.rows };
}
