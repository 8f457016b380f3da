import { parseHelpEntries } from '../../catalog/read-help-rows.js';
import type { Warn } from '../../files/errors.js';
import { agentField } from '../../modules/describe-module.js';
import { holdsOlderFiles, olderWorkflowFiles } from '../../modules/older/find-older-files.js';
import { wrapOlderModule } from '../../modules/older/wrap-older-module.js';
import { SourceFolder } from '../../modules/source-folder.js';
import type { RowSubject } from './add-help-rows.js';

/** Among skills, a lone workflow.yaml is data. The installer draws the same line. */
export function hasOlderSkills(folder: string, hasSkills: boolean): boolean {
  const home = SourceFolder.open(folder);
  return holdsOlderFiles(home) || (!hasSkills && olderWorkflowFiles(home).length > 0);
}

/** The skills that installing will make of a module's older agents and workflows. */
export function olderSkills(
  { folder, code, skills }: { folder: string; code: string; skills: RowSubject[] },
  table: { file: string; text: string },
  warn: Warn,
): RowSubject[] {
  const entries = parseHelpEntries(table.text, table.file, warn);
  const names = new Set(skills.map(({ name }) => name));
  const wrapped = wrapOlderModule({ code, home: SourceFolder.open(folder), entries, skills: names }, warn);
  return wrapped.skills.map((skill) => ({
    name: skill.name,
    description: skill.description,
    title: agentField(skill, 'title'),
    hasRow: wrapped.rows.some((row) => row.skill === skill.name),
  }));
}
