import path from 'node:path';
import type { Diagnostic } from '../../files/errors.js';
import { groupBy } from '../../files/values.js';
import type { Review } from '../../install/report/review.js';
import type { FileSummary, ModuleSummary, RunSummary } from '../../install/report/run-summary.js';
import { aimed, displayPath, formatDiagnostic, plural, print, printTable, style } from '../output.js';
import { reviewLists, STARTS } from './print-review.js';
import { commitLists, withSizes } from './review-details.js';

export interface RunReport extends RunSummary {
  status: 'changed' | 'unchanged' | 'partial';
  command: string;
  dryRun: boolean;
  root: string;
  /** The version of bmad-method whose project this was, or the name of another installer. */
  takenOver: string | null;
  /** What modules say before they are installed. It has been printed by now. */
  notices: string[];
  review?: Review;
  notes: Diagnostic[];
  warnings: Diagnostic[];
  errors: Diagnostic[];
}

const LONG_LIST = 20;

export function sourceLabel({
  source,
  resolved,
  extensions,
}: Pick<ModuleSummary, 'source' | 'resolved' | 'extensions'>): string {
  const commit = /^[0-9a-f]{40,}$/.test(resolved ?? '') ? ` (${resolved?.slice(0, 7)})` : '';
  return `${source}${commit}${extensions.length ? `, extended by ${extensions.join(', ')}` : ''}`;
}

const counted = (skills: number, otherParts = 0): string =>
  plural(skills, 'skill') + (otherParts ? ` and ${plural(otherParts, 'other part')}` : '');

function moduleRows({ modules }: RunSummary, verbose = false): string[][] {
  const shown = modules.filter(({ change }) => verbose || change !== 'unchanged');
  return shown.map((module) => {
    const { code, version, previousVersion, change, skills, otherParts } = module;
    const versions =
      previousVersion && previousVersion !== version
        ? `${previousVersion} → ${version ?? 'no version'}`
        : (version ?? '');
    return [
      code,
      versions,
      counted(skills, otherParts),
      change === 'unchanged' ? '' : change,
      sourceLabel(module) + (module.layer ? ', for you alone' : ''),
    ];
  });
}

/** Prints a title with a list under it, unless the list is empty. */
export function printList(title: string, items: readonly string[], limit = Infinity): void {
  if (!items.length) return;
  const more = items.length > limit ? [`and ${items.length - limit} more`] : [];
  print(`\n${title}\n${[...items.slice(0, limit), ...more].map((item) => `  ${item}`).join('\n')}`);
}

/** Many files are counted by folder, such as `.claude/skills/`. One that holds an edit is always named. */
export function printFiles(files: readonly FileSummary[], verbose = false): void {
  const isBrief = !verbose && files.length > LONG_LIST;
  const folderOf = ({ path: file, backup }: FileSummary) =>
    (isBrief && !backup && /^(?:.*?\/skills|[^/]+\/[^/]+)\//.exec(file)?.[0]) || file;
  const groups = [...groupBy(files, (file) => `${file.action} ${folderOf(file)}`).values()];
  const rows = groups.map((group) => {
    const file = group[0] as FileSummary;
    if (group.length > 1) return [file.action, folderOf(file), plural(group.length, 'file')];
    return [file.action, file.path, file.backup ? '(saved first)' : ''];
  });
  print();
  printTable(rows, '  ');
  if (rows.length < files.length) print('  --verbose names each file.');
}

/** Teammates need the same bmad from then on, so this is said before anything else. */
export const upgradeNote = (upgrade: string, dryRun?: boolean): string =>
  `${dryRun ? 'This would upgrade' : 'This upgraded'} the project: ${upgrade}`;

function headline(
  { command, dryRun, root, takenOver, files, modules, tools, notes }: RunReport,
  isFirst: boolean,
): string {
  const where = displayPath(root) === '.' ? root : displayPath(root);
  const total = (key: 'skills' | 'otherParts') => modules.reduce((sum, module) => sum + (module[key] ?? 0), 0);
  const count = counted(total('skills'), total('otherParts'));
  if (!files.length)
    return modules.some(({ change }) => change === 'held')
      ? `Nothing changed in ${where}`
      : `Up to date: ${count} in ${where}`;
  if (dryRun) return `Dry run: ${plural(files.length, 'file')} would change in ${where}`;
  if (notes.some(({ code }) => code === 'skills-kept')) return `Uninstalled bmad from ${where}, and left ${count}`;
  if (command === 'uninstall') return `Uninstalled ${count} from ${where}`;
  if (takenOver) return `Took over ${where} from ${/^\d/.test(takenOver) ? 'bmad-method ' : ''}${takenOver}`;
  return isFirst ? `${tools.length ? 'Installed' : 'Registered'} ${count} in ${where}` : `Updated ${where}`;
}

function printBackups({ root, files, takenOver }: RunReport): void {
  const saved = files.flatMap((file) => (file.backup ? [{ ...file, backup: path.resolve(root, file.backup) }] : []));
  const [first] = saved;
  if (first && takenOver) {
    const folder = displayPath(first.backup.slice(0, -first.path.length - 1));
    printList(
      `Saved the earlier version of ${plural(saved.length, 'file')} in ${folder}:`,
      saved.map((file) => file.path),
      LONG_LIST / 2,
    );
  } else {
    printList(
      'Saved your version of:',
      saved.map((file) => `${file.path}\n    as ${displayPath(file.backup)}`),
    );
  }
}

function nextStep(
  { command, takenOver, modules, skills, skillFolders, warnings }: RunReport,
  isFirst: boolean,
  isGlobal: boolean,
): string | undefined {
  if (command === 'uninstall') {
    const canRollBack = !warnings.some(({ code }) => code === 'no-rollback');
    return `Overrides, your own answers, memory, documents and backups stay.${canRollBack ? ' `bmad rollback` brings the rest back.' : ''}`;
  }
  if (takenOver) {
    const isTheirs = modules.some(({ source }) => source.startsWith('npm:bmad-method'));
    const choices =
      "`bmad add bmad-code-org/BMAD-METHOD` moves to version 7, and `bmad add bundled:bmm` switches to bmad's own.\n";
    return `${isTheirs ? choices : ''}\`bmad rollback\` undoes this run.`;
  }
  if (!isFirst) return undefined;
  const hasCore = modules.some(({ code }) => code === 'core');
  if (isGlobal && hasCore) return 'Next: run `bmad install --use-global` in each project that should use them.';
  const canHelp = skillFolders.length > 0 && skills.added.includes('bmad-help');
  if (canHelp) return 'Next: open your AI tool in this folder and ask for bmad-help.';
  const canChange = skillFolders.length > 0 && skills.added.length > 0;
  return canChange ? '`bmad customize` changes a skill, and `bmad update` then keeps your change.' : undefined;
}

interface Setting {
  isFirst: boolean;
  isGlobal: boolean;
  verbose?: boolean;
  upgrade?: string;
}

export function printRun(report: RunReport, { isFirst, isGlobal, verbose, upgrade }: Setting): void {
  const { command, dryRun, files, skills, tools, skillFolders } = report;
  print(style('bold', headline(report, isFirst) + (upgrade ? `. ${upgradeNote(upgrade, dryRun)}` : '')));
  if (files.length && command !== 'uninstall') {
    printTable(moduleRows(report, verbose), '  ');
    print(
      `  ${tools.length ? `for ${tools.join(', ')}, in ${skillFolders.join(', ')}` : 'no copies here: the skills must be installed globally, or by other means'}`,
    );
    for (const [kind, names] of isFirst && !dryRun ? [] : Object.entries(skills)) {
      printList(
        `${kind[0]?.toUpperCase()}${kind.slice(1)}:`,
        withSizes([...names, ...report.parts[kind as keyof typeof skills]], report.review, String),
        verbose ? Infinity : LONG_LIST * 2,
      );
    }
  }
  // A takeover keeps the skills that were there.
  const lists =
    report.review && !report.takenOver
      ? [...reviewLists(report.review, String), ...commitLists(report.review, String)]
      : [];
  for (const [title, items] of lists) printList(`${title}:`, items, title === STARTS ? Infinity : LONG_LIST);
  printList(dryRun ? 'Would keep your edits to:' : 'Kept your edits to:', report.kept, LONG_LIST);
  printList(dryRun ? 'Would merge your edits into:' : 'Merged your edits into:', report.merged, LONG_LIST);
  if (dryRun && files.length) printFiles(files, verbose);
  if (!dryRun) {
    printList(
      'Restored:',
      files.flatMap((file) => (file.action === 'restore' ? file.path : [])),
      LONG_LIST,
    );
    printBackups(report);
  }
  if (report.notes.length) print(`\n${report.notes.map((note) => formatDiagnostic('note', note)).join('\n')}`);
  if (dryRun || !files.length) return;
  for (const text of [...report.messages, aimed(nextStep(report, isFirst, isGlobal) ?? '')])
    if (text) print(`\n${text}`);
}
