import path from 'node:path';
import { type Command, Option } from 'commander';
import { type AgentCreation, type AgentRequest, createAgent } from '../../authoring/new/create-agent.js';
import { createModule, type ModuleCreation, type ModuleRequest } from '../../authoring/new/create-module.js';
import { createSkill, SKILL_TYPES, type SkillRequest } from '../../authoring/new/create-skill.js';
import type { Diagnostic, Warn } from '../../files/errors.js';
import { addExamples } from '../options/options.js';
import { displayPath, print, printJson, style, warn } from '../output.js';

type Result = AgentCreation & Partial<ModuleCreation>;
type Flags<Request> = Request & { json?: boolean };

function printList(heading: string, items: string[] = []): void {
  if (items.length) print([style('bold', heading), ...items.map((item) => `  ${item}`)].join('\n'));
}

const shortened = (text: string): string => (text.length > 160 ? `${text.slice(0, 159)}…` : text);

const quoted = (folder: string): string => (/[^\w./\\:@-]/.test(folder) ? `"${folder}"` : folder);

/** Without the `./`, `skills/notes` would be a repository on GitHub. */
function installCommand(folder: string): string {
  const shown = displayPath(folder);
  return `bmad add ${quoted(path.isAbsolute(shown) || shown === '.' ? shown : `./${shown.replaceAll(path.sep, '/')}`)}`;
}

/** `next` is what the author does before running lint. */
function report(create: (warn: Warn) => Result, json: boolean | undefined, next: string): void {
  const met: Diagnostic[] = [];
  const result = create((diagnostic) => {
    met.push(diagnostic);
    warn(diagnostic);
  });
  const install = installCommand(result.path);
  if (json) {
    const read = met.map(({ file, message }) => (file ? `${file}: ${message}` : message));
    printJson({ ...result, install, warnings: [...new Set(read), ...result.warnings] });
    return;
  }
  printList('Created', result.files_created.map(displayPath));
  printList('Added to', result.files_updated?.map(displayPath));
  printList('Moved to the setup skill', result.files_removed?.map(displayPath));
  printList(
    'Guessed',
    Object.entries(result.inferred).map(([key, value]) => shortened(`${key}: ${value}`)),
  );
  printList('Not carried over', result.not_carried_over?.map(shortened));
  printList('Notes', result.warnings);
  if (result.status === 'unchanged') print('Nothing is missing.');
  else
    print(
      `\nNext: ${next}, then run \`bmad lint ${quoted(displayPath(result.path))}\`.\nTo install it, run \`${install}\` in a project.`,
    );
}

function addSkillOptions(command: Command): Command {
  return command
    .argument('<name>', "the skill's name: lower-case letters, digits and hyphens")
    .option('--out <folder>', 'the parent folder (default: the working directory)')
    .option('--description <text>', 'what it does and when to use it')
    .option('--json', 'print JSON');
}

export function define(command: Command): void {
  const skill = addSkillOptions(command.command('skill').description('Make a skill'))
    .addOption(
      new Option('--type <type>', 'one step, a conversation, or stages that resume')
        .choices(SKILL_TYPES)
        .default('workflow'),
    )
    .action((name: string, flags: Flags<SkillRequest>) =>
      report(() => createSkill(name, flags), flags.json, 'write the real work into SKILL.md'),
    );
  addExamples(skill, 'bmad new skill release-notes --type staged --out skills');

  const agent = addSkillOptions(command.command('agent').description('Make an agent, or convert an older one'))
    .option('--memory', 'let it keep notes in _bmad/memory/NAME/')
    .option('--headless', 'let it do tasks with nobody there, and give it a memory')
    .option('--from <file>', 'convert this *.agent.yaml, XML or Markdown agent')
    .option('--name <name>', 'what it is called in conversation')
    .option('--title <title>', 'its job')
    .option('--icon <emoji>', 'what its replies start with')
    .action((name: string, flags: Flags<AgentRequest>) =>
      report(
        (tell) => createAgent(name, flags, tell),
        flags.json,
        `go through the persona and the menu in customize.toml${flags.headless ? ' and the tasks in SKILL.md' : ''}`,
      ),
    );
  addExamples(agent, 'bmad new agent release-manager --name Rae --memory', 'bmad new agent my-pm --from pm.agent.yaml');

  const module = command
    .command('module')
    .description('Package the skills in a folder, or add what a module lacks')
    .argument('<folder>', 'the folder that holds the skills')
    .option('--code <code>', "the module's identity (default: the one it has, else from the folder's name)")
    .option('--name <name>', 'the name that people see')
    .option('--description <text>', 'what the module is for')
    .option('--author <name>', 'the owner in marketplace.json')
    .option('--json', 'print JSON')
    .action((folder: string, flags: Flags<ModuleRequest>) =>
      report((tell) => createModule(folder, flags, tell), flags.json, 'go through module.yaml and module-help.csv'),
    );
  addExamples(module, 'bmad new module skills --code rel');
  addExamples(command, 'bmad new agent release-manager --out skills', 'bmad new module skills --code rel');
}
