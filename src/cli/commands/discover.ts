import type { Command } from 'commander';
import { tableAt } from '../../files/values.js';
import { type DiscoveredInput, discoverInputs, type InputFile } from '../../method/documents/discover-inputs.js';
import { readConfig } from '../../overrides/config/read-config.js';
import { createFactFinder } from '../../overrides/find-facts.js';
import { locateSkill } from '../../overrides/locate-skill.js';
import { resolveSkill } from '../../overrides/resolve-skill.js';
import { addExamples, addProjectOption, collectPairs, type ProjectOption } from '../options/options.js';
import { displayPath, plural, print, printJson, style, warn } from '../output.js';

interface Options extends ProjectOption {
  skill: string;
  var?: [string, string][];
  content?: boolean;
  json?: boolean;
}

function printInput({ id, found, source, files, shards = [], missing = [] }: DiscoveredInput): void {
  const line = ({ path, size, title, draft }: InputFile) =>
    `${displayPath(path)}${title ? `  ${title}` : ''}  ${style('dim', `(${plural(size, 'byte')}${draft ? ', a draft' : ''})`)}`;
  print(`${style('bold', id)}: ${found ? source : 'nothing found'}`);
  if (missing.length) print(`  needs a value: ${missing.map((name) => `--var ${name}=…`).join(' ')}`);
  for (const file of files)
    print(`  ${line(file)}${file.content === undefined ? '' : `\n\n${file.content.trimEnd()}\n`}`);
  if (shards.length) print(`  to choose from:\n${shards.map((shard) => `    ${line(shard)}`).join('\n')}`);
}

function discover(options: Options): void {
  const location = locateSkill(options.skill, options.projectRoot);
  const workflow = tableAt(resolveSkill(location, warn).values, ['workflow']);
  const config = location.projectRoot ? readConfig(location.projectRoot, warn, location.packages).values : new Map();
  const { root, lookup } = createFactFinder(location, config);
  const inputs = discoverInputs(workflow, { root, lookup, vars: new Map(options.var), content: options.content, warn });
  if (options.json) printJson({ skill: location.name, inputs });
  else if (inputs.length) inputs.forEach(printInput);
  else print(`${location.name} declares no inputs.`);
}

export function define(command: Command): void {
  command
    .requiredOption('-s, --skill <skill>', "a skill's folder, its SKILL.md, or its name")
    .option('--var <name=value>', 'a variable that picks a shard (repeatable)', collectPairs)
    .option('--content', 'include the text of each file')
    .option('--json', 'print JSON')
    .action(discover);
  addProjectOption(command);
  addExamples(command, 'bmad discover --skill bmad-create-story');
}
