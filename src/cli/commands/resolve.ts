import type { Command } from 'commander';
import { checkWithFacts } from '../../overrides/check/check-with-facts.js';
import { explainedBelow } from '../../overrides/layers/explain.js';
import { pickKeys } from '../../overrides/layers/pick-keys.js';
import { locateSkill } from '../../overrides/locate-skill.js';
import { type Resolution, resolveSkill } from '../../overrides/resolve-skill.js';
import { addExamples, addProjectOption, collect } from '../options/options.js';
import { print, warn } from '../output.js';
import { printExplanation } from '../print/print-explanation.js';
import { printResolution, type ResolveRequest } from '../print/print-resolution.js';

interface ResolveOptions extends ResolveRequest {
  explain?: boolean;
  json?: boolean;
}

async function explain(resolution: Resolution, { key = [], json }: ResolveOptions): Promise<void> {
  const { layers, entries, warnings } = (await import('../explain-skill.js')).explainSkill(resolution);
  const paths = key.length ? [...pickKeys(resolution.values, key, warn).keys()].map((name) => name.split('.')) : [[]];
  if (json || layers.length) printExplanation(layers, explainedBelow(entries, paths), { json, whole: key.length > 0 });
  else print(`${resolution.name} is not customized.`);
  warnings.forEach(warn);
}

async function run(options: ResolveOptions): Promise<void> {
  const location = locateSkill(options.skill, options.projectRoot);
  const resolution = resolveSkill(location, warn, { needsDefaults: !options.explain });
  if (options.explain) await explain(resolution, options);
  else printResolution(resolution, options.key);
  await checkWithFacts(resolution, warn);
}

export function define(command: Command): void {
  command
    .requiredOption('-s, --skill <skill>', "a skill's folder, its SKILL.md, or its name")
    .option('-k, --key <key>', 'print only this dotted key (repeatable)', collect)
    .option('--explain', 'show the layer, file and line of each value, and what it replaced')
    .option('--json', 'print the explanation as JSON')
    .action(run);
  addProjectOption(command);
  addExamples(
    command,
    'bmad resolve --skill bmad-agent-pm --key agent',
    'bmad resolve --skill bmad-agent-pm --explain',
  );
}
