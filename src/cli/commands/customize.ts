import { type Command, Option } from 'commander';
import { UsageError } from '../../files/errors.js';
import { realPath } from '../../files/probe.js';
import { trimDraft } from '../../overrides/edit/edit-draft.js';
import type { OverrideDraft } from '../../overrides/edit/override-draft.js';
import { typedPatterns } from '../../overrides/edit/shared-draft.js';
import { addTyped, setTyped, unsetTyped } from '../../overrides/edit/typed-edits.js';
import { locateGlobally, locateSkill, type SkillLocation } from '../../overrides/locate-skill.js';
import { SKILL_FILE } from '../../overrides/skill/skill-table.js';
import { findProjectToChange, requireProject } from '../../project/find-project.js';
import { packagesAt } from '../../project/packages.js';
import { projectPlace } from '../../targets/places.js';
import { canAsk } from '../conversation.js';
import { finishEdit, type SaveOptions } from '../customize/finish-draft.js';
import { printCustomizable, printSkillChoices } from '../customize/print-customizable.js';
import { placeOf } from '../options/change-options.js';
import { addExamples, addProjectOption, collect, collectPairs, type ProjectOption } from '../options/options.js';

interface CustomizeOptions extends ProjectOption, SaveOptions {
  set?: [string, string][];
  add?: [string, string][];
  unset?: string[];
  trim?: boolean;
  edit?: boolean;
  file?: string;
  global?: boolean;
  user?: boolean;
  home?: boolean;
}

function typedEdit(draft: OverrideDraft, { trim, unset = [], set = [], add = [] }: CustomizeOptions): OverrideDraft {
  let result = trim ? trimDraft(draft) : draft;
  for (const key of unset) result = unsetTyped(result, key);
  for (const [key, text] of set) result = setTyped(result, key, text);
  for (const [key, text] of add) result = addTyped(result, key, text);
  return result;
}

const needsTypedEdit = (pattern: string) =>
  new UsageError({
    code: 'bad-edit',
    message: 'an override for many skills is written with --add, --set and --unset',
    hint: `For example: bmad customize '${pattern}' --add append="Never push to main."`,
  });

const needsOneEdit = () =>
  new UsageError({
    code: 'bad-edit',
    message: '--update goes with a change of one skill',
    hint: 'Name the skill, and add --set, --add, --unset or --edit. To update with no change, run `bmad update`.',
  });

async function run(skill: string | undefined, options: CustomizeOptions): Promise<void> {
  const { projectRoot, fromEdits } = options;
  const isEdit = Boolean(options.set || options.add || options.unset || options.trim || fromEdits || options.edit);
  if (options.update && (!isEdit || typedPatterns(skill ?? ''))) throw needsOneEdit();
  const writes = isEdit || canAsk(options);
  const root = options.global ? undefined : requireProject(projectRoot, writes ? findProjectToChange : undefined);
  const place = root === undefined ? placeOf(options) : projectPlace(root);
  const layer = options.home || options.global ? 'home' : options.user ? 'user' : undefined;
  function locate(name: string): SkillLocation {
    if (root === undefined) return locateGlobally(name);
    // An edit of an installed file applies to the whole project, and so must the override that replaces it.
    const packages =
      fromEdits || options.edit || options.update ? [] : packagesAt(root, projectRoot ?? '.').map(realPath);
    return { ...locateSkill(name, place.root), packages };
  }

  const patterns = skill === undefined ? undefined : typedPatterns(skill);
  if (patterns) {
    if (!isEdit || fromEdits || options.edit || options.trim) throw needsTypedEdit(skill as string);
    const location = { name: skill as string, folder: place.root, projectRoot: root, patterns };
    return finishEdit(
      { place, location, layer: layer ?? 'team' },
      (draft) => ({ after: typedEdit(draft, options) }),
      options,
    );
  }
  if (!isEdit) {
    if (writes) return (await import('../customize/guided-edit.js')).guidedEdit(place, locate, skill, layer, options);
    return skill ? printCustomizable(locate(skill), options.json) : printSkillChoices(root, options.json);
  }
  if (!skill)
    throw new UsageError({ code: 'no-skill', message: 'no skill is named', hint: 'Run `bmad customize SKILL …`.' });
  const target = { place, location: locate(skill), layer: layer ?? 'team' } as const;
  if (options.edit)
    return (await import('../customize/open-editor.js')).editInEditor(target, options.file ?? SKILL_FILE, options);
  if (fromEdits) return finishEdit(target, (await import('../../customize/from-edits.js')).fromEdits, options);
  const finish = options.update ? (await import('../customize/update-with-edit.js')).updateWithEdit : finishEdit;
  return finish(target, (draft) => ({ after: typedEdit(draft, options) }), options);
}

export function define(command: Command): void {
  const typed = ['set', 'add', 'unset', 'trim'];
  command
    .argument('[skill]', "a skill's name or folder, or patterns in quotes, such as '*,!bmad-help' or 'MODULE:*'")
    .option('--set <key=value>', 'set a value (repeatable)', collectPairs)
    .option('--add <key=value>', 'add an item to an array (repeatable)', collectPairs)
    .option('--unset <key>', 'take a key out of the override (repeatable)', collect)
    .option('--trim', 'cut a copy of the defaults down to its differences')
    .addOption(
      new Option('--edit', 'open SKILL.md in $VISUAL or $EDITOR, and save the edit as an override').conflicts([
        ...typed,
        'fromEdits',
      ]),
    )
    .addOption(
      new Option('--file <path>', 'open this file of the skill, as --edit does')
        .conflicts([...typed, 'fromEdits'])
        .implies({ edit: true }),
    )
    .addOption(new Option('--from-edits', 'turn hand edits of the installed skill into an override').conflicts(typed))
    .addOption(
      new Option('--update', "make the change for the skill's new version, and update its module too").conflicts([
        'fromEdits',
        'home',
      ]),
    )
    .addOption(
      new Option('--pin <code=tag>', 'as --update, to this tag or version')
        .argParser(collectPairs)
        .implies({ update: true })
        .conflicts(['fromEdits', 'home']),
    )
    .option('--user', "write your own git-ignored file, not the team's")
    .addOption(new Option('--home', 'write your own file for all projects').conflicts('user'))
    .addOption(new Option('-g, --global', 'as --home, for a skill of the global install').conflicts('user'))
    .option('--dry-run', 'show the effect and write nothing')
    .option('--json', 'print the result as JSON')
    .action(run);
  addProjectOption(command);
  addExamples(
    command,
    'bmad customize check',
    'bmad customize check --edit',
    'bmad customize check --add skill.append="Name the ticket in your report."',
    'bmad customize check --unset skill.append --add skill.prepend="Read the ticket first."',
    'bmad customize check --set skill.replace.tests.find="npm test" --set skill.replace.tests.with="make check"',
    'bmad customize check --set skill.replace.tests.find="npm run test" --update',
    `bmad customize '*' --add append="Never push to main."`,
    'bmad customize bmad-agent-pm --add principles="Cite the source of each number."',
    'bmad customize bmad-agent-pm --user --set communication_style="Short answers."',
    'bmad customize bmad-agent-pm --set menu.RC.description="Check risks" --set menu.RC.prompt="List the risks."',
  );
}
