import { type HelpRow, listCell, META_SKILL } from '../../../catalog/help-row.js';
import { type HelpEntry, parseHelpEntries } from '../../../catalog/read-help-rows.js';
import { ignoreWarnings } from '../../../files/errors.js';
import { findCycles } from '../../../files/find-cycles.js';
import { readText } from '../../../files/read-text.js';
import { suggest } from '../../../files/text/nearest.js';
import type { OfferedModule } from '../../../modules/find-modules.js';
import { helpFileOf } from '../../../modules/load-module.js';
import { insideModule } from '../../../modules/older/older-paths.js';
import { readDefinitionSource } from '../../../modules/read-definition.js';
import type { Subject } from '../read-subject.js';
import type { Surroundings } from '../read-surroundings.js';
import type { Reader } from '../report-diagnostics.js';
import type { LintReporter } from '../rules.js';
import { checkSkillExists } from './check-capabilities.js';
import { BUILT_IN_TOKENS } from './check-variables.js';

const label = ({ row }: HelpEntry): string => (row.action ? `${row.skill}:${row.action}` : row.skill);

function checkDefinition(
  { home, definition, extension }: OfferedModule,
  around: Surroundings,
  report: LintReporter,
): void {
  const file = home?.file('module.yaml');
  if (!file || extension) return;
  const { lineOf } = readDefinitionSource(file, ignoreWarnings);
  for (const key of ['name', 'description'].filter((field) => !definition.data[field])) {
    report(
      'module-incomplete',
      { file, line: 1 },
      `the module has no ${key}`,
      `Add "${key}: …". The installer shows it.`,
    );
  }
  for (const [index, { code }] of definition.roster.entries()) {
    if (around.skills.has(code)) continue;
    const fix = suggest(code, around.skills, "An agent's code is the name of its skill.");
    report('module-incomplete', { file, line: lineOf(['agents', index]) }, `the agent "${code}" has no skill`, fix);
  }
}

function checkOrdering(file: string, entries: HelpEntry[], around: Surroundings, report: LintReporter): void {
  const followers = new Map(entries.map((entry) => [entry, new Set<HelpEntry>()]));
  for (const entry of entries) {
    for (const column of ['preceded-by', 'followed-by'] as const) {
      for (const name of listCell(entry.row[column])) {
        const [skill = ''] = name.split(':');
        const ofSkill = entries.filter(({ row }) => row.skill === skill);
        const targets = name === skill ? ofSkill : ofSkill.filter((other) => label(other) === name);
        if (!targets.length && (ofSkill.length || !(around.skills.has(skill) || around.mayBeElsewhere(skill)))) {
          const fix = suggest(name, entries.map(label), 'Name a skill, or skill:action, that has a row.');
          report('order-broken', { file, line: entry.line }, `${column} names "${name}", which has no row`, fix);
        }
        // A skill with several rows is named as a whole, which says nothing certain about any one of them.
        const [target] = targets.length === 1 ? targets : targets.filter(({ row }) => !row.action);
        if (!target) continue;
        if (column === 'preceded-by') followers.get(target)?.add(entry);
        else followers.get(entry)?.add(target);
      }
    }
  }
  for (const cycle of findCycles(entries, (entry) => followers.get(entry) ?? [])) {
    const issue = `the ordering is circular: ${cycle.map(label).join(', ')} must each come after another of them`;
    report('order-circular', { file, line: cycle[0]?.line }, issue, 'Remove one of the ordering cells in the circle.');
  }
}

function checkRow(
  file: string,
  { row, line, realigned, workflowFile }: HelpEntry,
  around: Surroundings,
  report: LintReporter,
): void {
  const place = { file, line };
  if (realigned) {
    const fix = 'Give it one cell for each column, and put text that holds commas in double quotes.';
    report('row-shifted', place, 'this row has a cell too few or too many, so its columns had to be realigned', fix);
  }
  // A row of an older module may offer a workflow of core, which every project has.
  if (row.skill && !insideModule(workflowFile, 'core'))
    checkSkillExists(row.skill, { rule: 'row-without-skill', place }, around, report);
  const known = [...BUILT_IN_TOKENS, ...around.variables.keys()];
  for (const location of listCell(row['output-location'])) {
    const name = /^\{([\w-]+)\}/.exec(location)?.[1] ?? /^[a-z\d]+(_[a-z\d]+)+(?=\/|$)/.exec(location)?.[0];
    if (!name || known.includes(name)) continue;
    const fix = suggest(name, known, 'Declare it in module.yaml, or write a path.');
    report('output-unknown', place, `the output location "${name}" is no configuration key`, fix);
  }
}

/** `rows` are the module's help rows as an install reads them, if it can be installed. */
export function checkModule(
  found: OfferedModule,
  { subjects, rows }: { subjects: Subject[]; rows?: HelpRow[] },
  { around, reader }: { around: Surroundings; reader: Reader },
  report: LintReporter,
): void {
  checkDefinition(found, around, report);
  const file = helpFileOf(found);
  const all = file ? reader.attempt(() => parseHelpEntries(readText(file, reader.warn), file, reader.warn)) : [];
  if (!all) return;
  const entries = all
    .map((entry, index) => ({ ...entry, row: rows?.[index] ?? entry.row }))
    .filter(({ row }) => row.skill !== META_SKILL);
  for (const { name, header, at } of found.form === 'bmod' && !file ? [] : subjects) {
    if (header?.shim || found.extension || entries.some(({ row }) => row.skill === name)) continue;
    // The roster is where an agent is listed.
    if (found.definition.roster.some(({ code }) => code === name)) continue;
    const fix = 'Add a row to module-help.csv. `bmad new module` adds the missing ones.';
    report(
      'row-missing',
      file ? { file } : at('SKILL.md'),
      `${name} has no help row, so it has no menu code or phase`,
      fix,
    );
  }
  if (!file) return;
  const codes = new Map<string, HelpEntry>();
  for (const entry of entries) {
    checkRow(file, entry, around, report);
    const code = entry.row['menu-code'].toUpperCase();
    const first = codes.get(code);
    if (!first) codes.set(code, entry);
    else if (code && label(first) !== label(entry)) {
      const issue = `the menu code ${code} is also that of ${label(first)}, on line ${first.line}`;
      report('menu-code-duplicate', { file, line: entry.line }, issue, 'Give each row its own code.');
    }
  }
  checkOrdering(file, entries, around, report);
}
