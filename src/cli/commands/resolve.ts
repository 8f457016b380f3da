import type { Command } from 'commander';
import { explainedBelow, explainLayers } from '../../config/explain.js';
import { pickKeys } from '../../config/pick-keys.js';
import { checkWithFacts } from '../../customize/check/check-with-facts.js';
import { locateSkill } from '../../customize/locate-skill.js';
import { type Resolution, resolveSkill } from '../../customize/resolve-skill.js';
import { addExamples, addProjectOption, collect } from '../options.js';
import { warn } from '../output.js';
import { printExplanation } from '../print/print-explanation.js';
import { printResolution, type ResolveRequest } from '../print/print-resolution.js';

interface ResolveOptions extends ResolveRequest {
  explain?: boolean;
  json?: boolean;
}

function explain(resolution: Resolution, { key = [], json }: ResolveOptions): void {
  const paths = key.length ? [...pickKeys(resolution.values, key, warn).keys()].map((name) => name.split('.')) : [[]];
  const entries = explainedBelow(explainLayers(resolution.layers), paths);
  printExplanation(resolution.layers, entries, { json, whole: key.length > 0 });
}

async function run(options: ResolveOptions): Promise<void> {
  const resolution = resolveSkill(locateSkill(options.skill, options.projectRoot), warn);
  if (options.explain) explain(resolution, options);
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
