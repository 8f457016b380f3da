import { escapeHidden } from '../../files/hidden/escape-hidden.js';
import type { ShownSkill } from '../../install/inspect/show-skill.js';
import { plural, print, printTable, style } from '../output.js';
import { printList } from './print-run.js';

const MOST_FILES = 30;

/** The facts come last, where a terminal still shows them after a long page. */
export function printSkill(skill: ShownSkill, isVerbose = false): void {
  const { name, source, path, licence, allowedTools, hasHooks, needs, files } = skill;
  const others = files.filter((file) => file.path !== 'SKILL.md');
  const pages = [...files.filter((file) => !others.includes(file)), ...(isVerbose ? others : [])];
  for (const { path: file, text } of pages.filter((page) => page.text !== null)) {
    const lines = (text ?? '').trimEnd().split(/\r?\n/).map(escapeHidden);
    print(`${style('bold', `${name}/${file}`)}\n${lines.map((line) => `${style('dim', '│')} ${line}`).join('\n')}\n`);
  }
  const scripts = files.filter(({ script }) => script).length;
  printTable([
    ['Skill', style('bold', name)],
    ['From', `${source}, at ${path}`],
    ['Licence', licence?.replace(/\s+/g, ' ') ?? 'none is stated'],
    ['allowed-tools', allowedTools.join(', ') || 'none'],
    ...(hasHooks ? [['Hooks', 'in its front matter, and they start by themselves']] : []),
    ...(needs.length ? [['May need', needs.join(', ')]] : []),
    ['Files', `${files.length}, with ${plural(scripts, 'script')}`],
  ]);
  const named = (isScript: boolean) => others.flatMap((file) => (file.script === isScript ? file.path : []));
  printList('Scripts:', named(true));
  printList('Other files:', named(false), isVerbose ? Infinity : MOST_FILES);
  if (others.length && !isVerbose) print('\n--verbose prints these too.');
}
