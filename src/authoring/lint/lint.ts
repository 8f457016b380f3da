import path from 'node:path';
import { compareText, relativePath } from '../../files/paths.js';
import { isFolder } from '../../files/probe.js';
import { hasDerivedCode } from '../../modules/find-modules.js';
import { loadModule } from '../../modules/load-module.js';
import { CUSTOM } from '../../project/layout.js';
import { checkCalls } from './checks/check-calls.js';
import { checkManifest, checkMenu, readCapabilities } from './checks/check-capabilities.js';
import { checkConflicts } from './checks/check-conflicts.js';
import { checkCopies } from './checks/check-copies.js';
import { checkCustom, knownSkills } from './checks/check-custom.js';
import { checkFrontMatter } from './checks/check-front-matter.js';
import { checkHiddenText } from './checks/check-hidden-text.js';
import { checkLeftovers } from './checks/check-leftovers.js';
import { checkModule } from './checks/check-module.js';
import { checkOlder } from './checks/check-older.js';
import { checkPaths } from './checks/check-paths.js';
import { checkPlainWords } from './checks/check-plain-words.js';
import { checkReach } from './checks/check-reach.js';
import { checkMissingFiles } from './checks/check-references.js';
import { checkScripts } from './checks/check-scripts.js';
import { checkSize, measureSkill, type TokenEstimate } from './checks/check-size.js';
import { checkStages } from './checks/check-stages.js';
import { checkTemplates } from './checks/check-templates.js';
import { checkUnusedFields, checkVariables } from './checks/check-variables.js';
import { readSurroundings } from './read-surroundings.js';
import { readTarget } from './read-target.js';
import { type LintReporter, RULES, type RuleId, SEVERITIES, type Severity } from './rules.js';

export interface Finding {
  rule: RuleId;
  severity: Severity;
  category: string;
  /** The file is relative to the report's `path`. A finding about a whole file is on line 1. */
  location: { file: string; line: number };
  issue: string;
  fix: string;
}

export interface LintReport {
  status: 'pass' | 'warning' | 'fail';
  /** The folder that was linted. */
  path: string;
  summary: Record<Severity, number>;
  findings: Finding[];
  skills: { name: string; path: string; tokens: TokenEstimate }[];
}

export interface LintOptions {
  /** Whether medium and low findings fail too. */
  strict?: boolean;
}

function statusOf({ critical, high, medium, low }: LintReport['summary'], strict: boolean): LintReport['status'] {
  if (critical || high) return 'fail';
  if (medium || low) return strict ? 'fail' : 'warning';
  return 'pass';
}

/** Checks a skill, a module or a folder of them. It throws only when there is nothing to check. */
export function lint(target: string, { strict = false }: LintOptions = {}): LintReport {
  // Two readers may meet the same fault, and it is told once.
  const told = new Map<string, Parameters<LintReporter>>();
  const report: LintReporter = (rule, place, issue, fix) => {
    told.set([rule, place.file, place.line, issue].join('\n'), [rule, place, issue, fix]);
  };
  const { folder, modules, subjects, reader } = readTarget(target, report);
  const loaded = modules.flatMap((found) => reader.attempt(() => loadModule(found, reader.warn)) ?? []);
  const names = [...subjects, ...loaded.flatMap((module) => module.skills)].map(({ name }) => name);
  const around = readSurroundings(folder, modules, loaded, names);

  const skills = subjects.map((subject) => {
    const tokens = measureSkill(subject);
    checkFrontMatter(subject, report);
    checkConflicts(subject, report);
    checkLeftovers(subject, report);
    checkPaths(subject, around, report);
    checkMissingFiles(subject, around, report);
    checkReach(subject, report);
    checkTemplates(subject, report);
    checkStages(subject, report);
    checkVariables(subject, around, report);
    checkPlainWords(subject, around, report);
    checkUnusedFields(subject, report);
    checkMenu(subject, around, report);
    checkCalls(subject, around, report);
    checkManifest(subject, readCapabilities(subject, reader), report);
    checkScripts(subject, report);
    checkSize(subject, tokens, report);
    return { name: subject.name, path: relativePath(folder, subject.folder.path) || '.', tokens };
  });
  for (const module of loaded) {
    const home = modules.find(({ definition }) => definition === module.definition)?.home;
    if (home) skills.push(...checkOlder(module, home.path, { folder, reader }, report));
  }
  for (const found of modules.filter((module) => !hasDerivedCode(module))) {
    const members = subjects.filter((subject) => found.skills.includes(subject.folder));
    const rows = loaded.find(({ definition }) => definition === found.definition)?.helpRows;
    checkModule(found, { subjects: members, rows }, { around, reader }, report);
    checkCopies(found, reader, report);
  }
  checkHiddenText(subjects, loaded, report);
  const customFolders = [
    ...modules.flatMap(({ home }) => home?.folder('custom')?.path ?? []),
    path.join(folder, CUSTOM),
  ];
  for (const custom of customFolders.filter(isFolder)) checkCustom(custom, knownSkills(folder, subjects), report);

  const findings = [...told.values()]
    .map(([rule, { file, line = 1 }, issue, fix]): Finding => {
      const [category, severity] = RULES[rule];
      return { rule, severity, category, location: { file: relativePath(folder, file) || '.', line }, issue, fix };
    })
    .sort(({ location: a }, { location: b }) => compareText(a.file, b.file) || a.line - b.line);
  const counts = SEVERITIES.map((severity) => [
    severity,
    findings.filter((found) => found.severity === severity).length,
  ]);
  const summary = Object.fromEntries(counts) as LintReport['summary'];
  return { status: statusOf(summary, strict), path: folder, summary, findings, skills };
}
