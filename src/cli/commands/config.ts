import type { Command } from 'commander';
import { checkConfig } from '../../overrides/check/check-config.js';
import { readConfig } from '../../overrides/config/read-config.js';
import { type ConfigQuery, selectConfig } from '../../overrides/config/select-config.js';
import { explainedBelow, explainLayers } from '../../overrides/layers/explain.js';
import { requireProject } from '../../project/find-project.js';
import { currentPackages } from '../../project/packages.js';
import {
  addExamples,
  addProjectOption,
  collect,
  collectList,
  collectPairs,
  type ProjectOption,
} from '../options/options.js';
import { printValue, warn } from '../output.js';
import { printExplanation } from '../print/print-explanation.js';

interface ConfigOptions extends ConfigQuery, ProjectOption {
  explain?: boolean;
  json?: boolean;
}

function printConfig(options: ConfigOptions): void {
  const root = requireProject(options.projectRoot);
  const config = readConfig(root, warn, currentPackages(root, options.projectRoot));
  const { values, paths } = selectConfig(root, config.values, options, warn);
  if (options.explain) {
    const entries = explainedBelow(explainLayers(config.layers), paths);
    printExplanation(config.layers, entries, { json: options.json, whole: Boolean(options.key ?? options.vars) });
  } else {
    printValue(values);
  }
  checkConfig(config, warn);
}

export function define(command: Command): void {
  command
    .option('-k, --key <key>', 'print only this dotted key (repeatable)', collect)
    .option('-m, --module <code>', "print this module's values, flat over core's")
    .option('--vars <names>', 'pick from the flat values, as in name:default,other', collectList)
    .option('--explain', 'show the layer, file and line of each value, and what it replaced')
    .option('--json', 'print the explanation as JSON')
    .action((options: ConfigOptions) => printConfig(options));
  addProjectOption(command);
  const set: Command = addProjectOption(command.command('set'))
    .description('Change answers, and refresh the YAML views')
    .argument('<module.key=value...>', 'the new answers', collectPairs)
    .option('--json', 'report as JSON')
    .action(async (pairs: [string, string][]) =>
      (await import('../set-config.js')).setConfig(pairs, set.optsWithGlobals()),
    );
  addExamples(set, 'bmad config set core.communication_language=French');
  addExamples(
    command,
    'bmad config --key core.output_folder --explain',
    'bmad config --module bmm --vars planning_artifacts,user_skill_level:expert',
  );
}
