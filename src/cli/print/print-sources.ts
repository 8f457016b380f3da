import { type ListedModule, type ListedSkill, listSource, type SourceList } from '../../install/inspect/list-source.js';
import type { Request } from '../../install/start/request.js';
import type { Place } from '../../project/place.js';
import { aboutSource } from '../../sources/about-source.js';
import { parseSource } from '../../sources/parse-source.js';
import { SourcePool } from '../../sources/source-pool.js';
import { converse } from '../conversation.js';
import { plural, print, printJson, printTable, style } from '../output.js';

const WIDTH = 100;

export const firstLine = (text: string, length = 80): string =>
  text.length > length || text.includes('\n') ? `${text.split('\n')[0]?.slice(0, length - 1)}…` : text;

function skillRow({ name, description, shim, path, internal, clash, problem }: ListedSkill): string[] {
  if (problem) return [name, style('red', `broken: ${problem.message} (${path})`)];
  const mark = clash ? `(another has this name; this is ${path}) ` : internal ? '(internal) ' : '';
  return [name, style('dim', shim ? '(shim)' : firstLine(mark + description, Math.max(80, mark.length)))];
}

function printModule({ code, extension, name, version, skills, problem }: ListedModule): void {
  const title = extension ? `extends ${code}` : [name === code ? '' : name, version].filter(Boolean).join(' ');
  const content = problem ? style('red', `broken: ${problem.message}`) : plural(skills.length, 'skill');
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

/** `add --list`: the modules and skills in each source. */
export function printSources(
  place: Place,
  { sources = [], channel }: Request,
  { json, verbose }: { json?: boolean; verbose?: boolean },
): Promise<void> {
  return converse(
    async (conversation) => {
      const pool = new SourcePool(place, conversation);
      const all: SourceList = { modules: [], unlisted: [], elsewhere: [] };
      for (const text of sources) {
        const from = await pool.open(parseSource(text, process.cwd()), { channel });
        for (const warning of from.warnings) conversation.warn(aboutSource(from, warning));
        const { modules, unlisted, elsewhere } = listSource(from, place);
        all.modules.push(...modules);
        all.unlisted.push(...unlisted);
        all.elsewhere.push(...elsewhere);
      }
      conversation.flush();
      if (json) return printJson(all);
      all.modules.forEach(printModule);
      const unlisted = [...new Set(all.unlisted.map(({ name, problem }) => (problem ? `${name} (broken)` : name)))];
      printNames(`${plural(unlisted.length, 'skill')} that only --skill NAME installs:`, unlisted);
      const elsewhere = all.elsewhere.map(({ name }) => name);
      printNames(`${plural(elsewhere.length, 'plugin')} that --modules NAME fetches from elsewhere:`, elsewhere);
    },
    { isBrief: !verbose },
  );
}
