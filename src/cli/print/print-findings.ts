import path from 'node:path';
import type { Comparison, VersionChanges } from '../../authoring/lint/compare-versions.js';
import type { LintReport } from '../../authoring/lint/lint.js';
import type { Severity } from '../../authoring/lint/rules.js';
import { relativePath } from '../../files/paths.js';
import { displayPath, plural, print, printTable, style } from '../output.js';

const LEVELS = {
  critical: ['red', 'error'],
  high: ['red', 'error'],
  medium: ['yellow', 'warning'],
  low: ['yellow', 'warning'],
  info: ['cyan', 'notice'],
} as const satisfies Record<Severity, unknown>;

function printSummary({ status, summary, skills }: LintReport): void {
  const counts = Object.entries(summary).flatMap(([severity, count]) => (count ? `${count} ${severity}` : []));
  const colour = ({ pass: 'green', warning: 'yellow', fail: 'red' } as const)[status];
  print(
    `${style(colour, `${status}:`)} ${plural(skills.length, 'skill')} checked, ${counts.join(', ') || 'no findings'}`,
  );
}

export function printFindings(report: LintReport): void {
  for (const { rule, severity, location, issue, fix } of report.findings) {
    const place = `${displayPath(path.join(report.path, location.file))}:${location.line}`;
    print(`${place}: ${style(LEVELS[severity][0], severity)} ${issue} ${style('dim', `[${rule}]`)}\n  ${fix}`);
  }
  printSummary(report);
}

export function printTokens({ skills }: LintReport): void {
  const rows = skills.flatMap(({ name, tokens }) => [
    [style('bold', name), `${tokens.activation} at activation, ${tokens.total} in all`],
    ...Object.entries(tokens.files).map(([file, count]) => [`  ${file}`, String(count)]),
  ]);
  printTable(rows);
}

/** GitHub Actions reads these lines from the log, and shows each beside its line of the file. */
export function printAnnotations(report: LintReport): void {
  const encode = (text: string, special: RegExp) => text.replace(special, encodeURIComponent);
  for (const { rule, severity, location, issue, fix } of report.findings) {
    const file = relativePath(process.env.GITHUB_WORKSPACE ?? process.cwd(), path.join(report.path, location.file));
    const properties = `file=${encode(file, /[%\r\n:,]/g)},line=${location.line},title=${rule}`;
    print(`::${LEVELS[severity][1]} ${properties}::${encode(`${issue}\n${fix}`, /[%\r\n]/g)}`);
  }
  printSummary(report);
}

function changeList({ added, removed, changed }: VersionChanges): string {
  return [added.map((name) => `+${name}`), removed.map((name) => `-${name}`), changed.map((name) => `~${name}`)]
    .flat()
    .join(' ');
}

export function printComparison({ status, skills }: Comparison): void {
  for (const skill of skills) {
    const { activation, total } = skill.tokens;
    print(`${style('bold', skill.name)}: ${skill.change}${skill.renamed_from ? ` from ${skill.renamed_from}` : ''}`);
    const details = [
      ['front matter', changeList(skill.front_matter)],
      ['capabilities', changeList(skill.capabilities)],
      ['customizable', changeList(skill.customizable)],
      ['files', changeList(skill.files)],
    ].filter(([, list]) => list && skill.change !== 'added' && skill.change !== 'removed');
    const tokens = [
      'tokens',
      `${activation.old} → ${activation.new} at activation, ${total.old} → ${total.new} in all`,
    ];
    printTable(
      [...details, tokens, ...skill.stranded.map((cause) => [style('red', 'strands overrides'), cause])],
      '  ',
    );
  }
  const warning = status === 'breaking' ? ', and some overrides will no longer apply' : '';
  print(skills.length ? `${plural(skills.length, 'skill')} changed${warning}.` : 'No skill changed.');
}
