// A module may have its two files above its skills, for `bmad add`, and again in the skill that registers it.
import { isDeepStrictEqual } from 'node:util';
import { parseHelpEntries } from '../../../catalog/read-help-rows.js';
import { ignoreWarnings } from '../../../files/errors.js';
import { readText } from '../../../files/read-text.js';
import type { OfferedModule } from '../../../modules/find-modules.js';
import { readDefinitionSource } from '../../../modules/read-definition.js';
import type { Reader } from '../report-diagnostics.js';
import type { LintReporter } from '../rules.js';

const definitionIn = (file: string) => readDefinitionSource(file, ignoreWarnings).data;
const rowsIn = (file: string) =>
  parseHelpEntries(readText(file, ignoreWarnings), file, ignoreWarnings).map(({ row }) => row);

export function checkCopies({ home, skills, definition }: OfferedModule, reader: Reader, report: LintReporter): void {
  for (const assets of skills.flatMap((skill) => skill.folder('assets') ?? [])) {
    const declared = assets.file('module.yaml');
    if (assets === home || !declared || reader.attempt(() => definitionIn(declared))?.code !== definition.code)
      continue;
    const [table, tableCopy] = [home?.file('module-help.csv'), assets.file('module-help.csv')];
    const differing = [
      !isDeepStrictEqual(definitionIn(declared), definition.data) && declared,
      table && tableCopy && reader.attempt(() => !isDeepStrictEqual(rowsIn(table), rowsIn(tableCopy))) && tableCopy,
    ];
    for (const file of differing.filter((found) => typeof found === 'string')) {
      const issue = 'this differs from the file above the skills, so registering and `bmad add` give different modules';
      report('copy-differs', { file }, issue, 'Run `bmad new module` on the folder, which brings the two in step.');
    }
  }
}
