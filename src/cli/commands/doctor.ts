import type { Command } from 'commander';
import { examineProject, notesOn } from '../../doctor/examine-project.js';
import { FINDING_CODES } from '../../doctor/finding-codes.js';
import type { Symptom } from '../../doctor/symptom.js';
import type { Diagnostic } from '../../files/errors.js';
import { findProjectToChange, requireProject } from '../../project/find-project.js';
import { projectPlace } from '../../targets/places.js';
import { converse } from '../conversation.js';
import { addPlaceOptions, type PlaceFlags, placeOf } from '../options/change-options.js';
import { addExamples, collectList } from '../options/options.js';
import { displayPath, formatDiagnostic, plural, print, printJson, printTable, style } from '../output.js';

interface DoctorOptions extends PlaceFlags {
  fix?: boolean;
  ignore?: string[];
  codes?: boolean;
}

function printFindings(findings: Symptom[], fixed: Symptom[], notes: Diagnostic[]): void {
  for (const note of notes) print(formatDiagnostic('note', note));
  for (const { file, message } of fixed) print(`${style('green', 'fixed:')} ${displayPath(file ?? '')}: ${message}`);
  for (const finding of findings) {
    print(
      formatDiagnostic('warning', { ...finding, message: `${finding.message} ${style('dim', `[${finding.code}]`)}` }),
    );
  }
  const fixable = findings.filter((finding) => finding.fixable).length;
  const offer = fixable ? `, of which --fix mends ${fixable}` : '';
  print(findings.length ? `\n${plural(findings.length, 'problem')}${offer}.` : style('green', 'No problems found.'));
}

function printCodes({ json }: DoctorOptions): void {
  const topics = Object.entries(FINDING_CODES).map(([topic, codes]) => ({ topic, rows: Object.entries(codes) }));
  if (json) {
    printJson({
      codes: topics.flatMap(({ topic, rows }) => rows.map(([code, meaning]) => ({ code, topic, meaning }))),
    });
    return;
  }
  for (const { topic, rows } of topics) {
    print(style('bold', topic));
    printTable(rows, '  ');
  }
}

async function run(options: DoctorOptions): Promise<void> {
  const { projectRoot, fix, ignore = [], json } = options;
  const place = options.global
    ? placeOf(options)
    : projectPlace(requireProject(projectRoot, fix ? findProjectToChange : undefined));
  const examine = async () => (await examineProject(place)).filter(({ code }) => !ignore.includes(code));
  let findings = await examine();
  let fixed: Symptom[] = [];
  if (fix && findings.some(({ fixable }) => fixable)) {
    const before = findings;
    const { repairProject } = await import('../../doctor/repair-project.js');
    await converse((conversation) => repairProject(place, before, conversation));
    const after = await examine();
    fixed = before.filter(
      (old) => old.fixable && !after.some(({ code, file }) => code === old.code && file === old.file),
    );
    const hint = 'It could not be repaired. Mend what is reported above, or run `bmad update`.';
    findings = after.map((finding) => (finding.fixable ? { ...finding, fixable: false, hint } : finding));
  }
  const notes = notesOn(place).filter(({ code }) => !ignore.includes(code));
  if (json)
    printJson({
      status: findings.length ? 'findings' : 'ok',
      findings,
      fixed,
      notes: notes.length ? notes : undefined,
    });
  else printFindings(findings, fixed, notes);
  if (findings.length) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .option('--fix', 'repair what is safe to repair')
    .option('--ignore <codes>', 'leave out the findings with these codes', collectList)
    .option('--json', 'print the findings as JSON')
    .option('--codes', 'list the codes of the findings, and stop')
    .action((options: DoctorOptions) => (options.codes ? printCodes(options) : run(options)));
  addPlaceOptions(command);
  addExamples(command, 'bmad doctor --fix', 'bmad doctor --global', 'bmad doctor --ignore program-missing --json');
}
