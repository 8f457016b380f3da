import { browseSources } from '../../install/inspect/browse-sources.js';
import type { ListedModule, ListedSkill, PartCounts, SourceList } from '../../install/inspect/list-source.js';
import type { Request } from '../../install/start/request.js';
import type { Place } from '../../project/place.js';
import { SourcePool } from '../../sources/source-pool.js';
import { converse } from '../conversation.js';
import { plural, print, printJson, printTable, style } from '../output.js';
import { printSkill } from './print-skill.js';

const WIDTH = 100;

export const firstLine = (text: string, length = 80): string =>
  text.length > length || text.includes('\n') ? `${text.split('\n')[0]?.slice(0, length - 1)}…` : text;

export const countedParts = (parts: PartCounts): string[] =>
  Object.entries(parts).map(([kind, count]) => plural(count, kind));

function skillRow({ name, description, shim, path, internal, clash, problem }: ListedSkill): string[] {
  if (problem) return [name, style('red', `broken: ${problem.message} (${path})`)];
  const mark = clash ? `(another has this name; this is ${path}) ` : internal ? '(internal) ' : '';
  return [name, style('dim', shim ? '(shim)' : firstLine(mark + description, Math.max(80, mark.length)))];
}

function printModule({ code, extension, name, version, skills, parts, problem }: ListedModule): void {
  const title = extension ? `extends ${code}` : [name === code ? '' : name, version].filter(Boolean).join(' ');
  const content = problem
    ? style('red', `broken: ${problem.message}`)
    : [plural(skills.length, 'skill'), ...countedParts(parts)].join(', ');
  print(`${style('bold', extension ?? code)}  ${title ? `${title}, ` : ''}${content}`);
  printTable(skills.map(skillRow), '  ');
}

/** A title, and under it as many names to a line as fit. */
function printNames(title: string, names: string[]): void {
  if (!names.length) return;
  const lines = [''];
  for (const name of names) {
    if (lines.at(-1) && `${lines.at(-1)} ${name}`.length > WIDTH) lines.push('');
    lines.push(`${lines.pop()}  ${name}`);
  }
  print(`\n${style('bold', title)}\n${lines.join('\n')}`);
}

/** A search has few results, so each has its description. */
function printList({ modules, unlisted, withoutSkills, elsewhere }: SourceList, isSearch: boolean): void {
  const hasSeveral =
    new Set([...modules, ...unlisted, ...withoutSkills, ...elsewhere].map(({ source }) => source)).size > 1;
  for (const [index, module] of modules.entries()) {
    if (hasSeveral && modules[index - 1]?.source !== module.source) print(`${index ? '\n' : ''}${module.source}:`);
    printModule(module);
  }
  const printRest = (title: string, items: { name: string; description: string; source: string }[]) => {
    if (!isSearch) return printNames(title, [...new Set(items.map(({ name }) => name))]);
    if (items.length) print(`\n${style('bold', title)}`);
    const row = ({ name, description, source }: (typeof items)[number]) => [
      name,
      style('dim', firstLine(description)),
      hasSeveral ? source : '',
    ];
    printTable(items.map(row), '  ');
  };
  const marked = unlisted.map((skill) => (skill.problem ? { ...skill, name: `${skill.name} (broken)` } : skill));
  const count = new Set(marked.map(({ name }) => name)).size;
  printRest(`${plural(count, 'skill')} that only --skill NAME installs:`, marked);
  printRest(`${plural(withoutSkills.length, 'plugin')} with no skills, which --modules NAME installs:`, withoutSkills);
  printRest(`${plural(elsewhere.length, 'plugin')} that --modules NAME fetches from elsewhere:`, elsewhere);
}

/** `add --list`: the modules and skills in each source, or the skills that are named, in full. */
export function printSources(
  place: Place,
  request: Request,
  { json, verbose, match }: { json?: boolean; verbose?: boolean; match?: string },
): Promise<void> {
  return converse(
    async (conversation) => {
      const found = await browseSources(request, match, new SourcePool(place, conversation));
      conversation.flush();
      if (json) return printJson(found);
      for (const [index, skill] of found.shown?.entries() ?? []) {
        if (index) print();
        printSkill(skill, verbose);
      }
      if (found.shown) return;
      const isEmpty = Object.values(found).every((list) => !list.length);
      if (match && isEmpty) print(`No name or description has "${match}".`);
      printList(found, Boolean(match));
    },
    { isBrief: !verbose },
  );
}
