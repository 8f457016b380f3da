import { type Command, Option } from 'commander';
import { trimDraft } from '../../customize/edit/edit-draft.js';
import { type EditableLayer, type OverrideDraft, openDraft } from '../../customize/edit/override-draft.js';
import { addTyped, setTyped, unsetTyped } from '../../customize/edit/typed-edits.js';
import { locateSkill } from '../../customize/locate-skill.js';
import { UsageError } from '../../files/errors.js';
import { requireProject } from '../../project/find-project.js';
import { packagesAt } from '../../project/packages.js';
import { canAsk } from '../conversation.js';
import { finishDraft, type SaveOptions } from '../customize/finish-draft.js';
import { printCustomizable, printSkillChoices } from '../customize/print-customizable.js';
import { addExamples, addProjectOption, collect, collectPairs, type ProjectOption } from '../options.js';
import { warn } from '../output.js';

interface CustomizeOptions extends ProjectOption, SaveOptions {
  set?: [string, string][];
  add?: [string, string][];
  unset?: string[];
  trim?: boolean;
  fromEdits?: boolean;
  user?: boolean;
  home?: boolean;
}

function edit(draft: OverrideDraft, { trim, unset = [], set = [], add = [] }: CustomizeOptions): OverrideDraft {
  let result = trim ? trimDraft(draft) : draft;
  for (const key of unset) result = unsetTyped(result, key);
  for (const [key, text] of set) result = setTyped(result, key, text);
  for (const [key, text] of add) result = addTyped(result, key, text);
  return result;
}

async function run(skill: string | undefined, options: CustomizeOptions): Promise<void> {
  const root = requireProject(options.projectRoot);
  const layer: EditableLayer | undefined = options.home ? 'home' : options.user ? 'user' : undefined;
  if (options.set || options.add || options.unset || options.trim || options.fromEdits) {
    if (!skill) {
      throw new UsageError({ code: 'no-skill', message: 'no skill is named', hint: 'Run `bmad customize SKILL …`.' });
    }
    // An edit of an installed file applies to the whole project, and so must the override that replaces it.
    const packages = options.fromEdits ? [] : packagesAt(root, options.projectRoot ?? '.');
    const draft = openDraft({ ...locateSkill(skill, root), packages }, layer ?? 'team', warn);
    if (options.fromEdits) await (await import('../customize/from-edits.js')).fromEdits(root, draft, options);
    else await finishDraft(draft, edit(draft, options), options);
  } else if (canAsk(options)) {
    await (await import('../customize/guided-edit.js')).guidedEdit(root, skill, layer, options);
  } else if (skill) {
    await printCustomizable(locateSkill(skill, options.projectRoot ?? root), options.json);
  } else {
    printSkillChoices(root, options.json);
  }
}

export function define(command: Command): void {
  command
    .argument('[skill]', "a skill's name or folder")
    .option('--set <key=value>', 'set a value (repeatable)', collectPairs)
    .option('--add <key=value>', 'add an item to an array (repeatable)', collectPairs)
    .option('--unset <key>', 'take a key out of the override (repeatable)', collect)
    .option('--trim', 'cut a copy of the defaults down to its differences')
    .addOption(
      new Option('--from-edits', 'turn hand edits of the installed customize.toml into an override').conflicts([
        'set',
        'add',
        'unset',
        'trim',
      ]),
    )
    .option('--user', "write your own git-ignored file, not the team's")
    .addOption(new Option('--home', 'write your own file for all projects').conflicts('user'))
    .option('--dry-run', 'show the effect and write nothing')
    .option('--json', 'print the result as JSON')
    .action(run);
  addProjectOption(command);
  addExamples(
    command,
    'bmad customize bmad-agent-pm',
    'bmad customize bmad-agent-pm --add principles="Cite the source of each number."',
    'bmad customize bmad-agent-pm --user --set communication_style="Short answers."',
    'bmad customize bmad-agent-pm --set menu.RC.description="Check risks" --set menu.RC.prompt="List the risks."',
  );
}
