import { autocomplete, intro, log, outro, select } from '@clack/prompts';
import { startDerivation } from '../../customize/derive-edits.js';
import type { Edit, PlannedOverride } from '../../customize/plan-override.js';
import { readSkillState, type SkillState } from '../../customize/read-skill-state.js';
import { saveOverride } from '../../customize/save-override.js';
import { BmadError } from '../../files/errors.js';
import { type EditableLayer, openDraft } from '../../overrides/edit/override-draft.js';
import { listCustomizable } from '../../overrides/list-customizable.js';
import type { SkillLocation } from '../../overrides/locate-skill.js';
import { renderDerivation } from '../../overrides/skill/derive-override.js';
import { SKILL_FILE } from '../../overrides/skill/skill-table.js';
import type { Place } from '../../project/place.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { SourcePool } from '../../sources/source-pool.js';
import { Cancelled, converse } from '../conversation.js';
import { plural, stripControls, warn } from '../output.js';
import { printExplained } from '../print/print-explanation.js';
import { answerTo, showFault } from '../wizard/ask.js';
import { type Change, RULES, textChanges } from './ask-text-change.js';
import { valueChanges } from './ask-value-change.js';
import { finishEdit, type OverrideTarget, type SaveOptions } from './finish-draft.js';
import { Form, oneLine } from './form.js';
import { printSkillChoices } from './print-customizable.js';
import { layerText } from './scratch-copy.js';
import { showChange } from './show-change.js';

interface Session {
  target: OverrideTarget;
  options: SaveOptions;
  /** Missing where the skill's original cannot be had. Its values can be changed all the same. */
  skill?: SkillState;
}

function showEffect({ target, skill }: Session, { before, after, overlays, review }: PlannedOverride): void {
  const start = skill && startDerivation(takeSnapshot(target.place), before, skill, skill.skillFolders[0] as string);
  const end = start && { ...start, own: after.own, overlays: [...start.overlays, ...overlays] };
  const isShown = start && end && showChange(renderDerivation(start).files, renderDerivation(end).files);
  if (!isShown) printExplained(review.effect);
}

/** Checks an edit as saving it would, and shows what it does. */
async function preview(session: Session, edit: Edit): Promise<void> {
  const run = { ...session.target, command: 'customize', edit, dryRun: true };
  showEffect(session, await converse((conversation) => conversation.quietly(() => saveOverride(run, conversation))));
}

function askNext(isSound: boolean): Promise<string> {
  const options = [
    ...(isSound ? [{ value: 'save', label: 'Save it' }] : []),
    { value: 'again', label: 'Change it', hint: 'what you typed is still there' },
    { value: 'discard', label: 'Leave it' },
  ];
  return answerTo(select({ message: isSound ? 'Keep this change?' : 'What now?', options }));
}

/** Asks for one change until it is saved or given up. Returns whether it was saved. */
async function makeChange(session: Session, change: Change, form: Form): Promise<boolean> {
  for (let next = 'again'; next === 'again'; ) {
    try {
      const edit = await change.ask(form);
      if (!edit) return false;
      await preview(session, edit);
      next = await askNext(true);
      if (next !== 'save') continue;
      await finishEdit(session.target, edit, { ...session.options, isShown: true });
      return true;
    } catch (error) {
      showFault(error);
      next = await askNext(false);
    }
  }
  return false;
}

async function askChange(
  { target: { place, location, layer }, skill }: Session,
  hasSaved: boolean,
): Promise<Change | undefined> {
  const snapshot = takeSnapshot(place);
  const draft = openDraft(snapshot, location, layer, warn);
  const changes = [
    ...(skill ? textChanges(layerText(snapshot, draft, skill, SKILL_FILE)) : RULES),
    ...valueChanges(draft),
  ];
  const options = [...changes, { label: 'Finish' }].map((change, value) => ({ ...change, value }));
  const message = oneLine(hasSaved ? 'Anything else?' : `How do you want to change ${location.name}?`);
  return changes[await answerTo(select({ message, options, initialValue: hasSaved ? changes.length : undefined }))];
}

function askLayer(): Promise<EditableLayer> {
  const options = [
    { value: 'team' as const, label: 'The team', hint: 'committed' },
    { value: 'user' as const, label: 'Only me, in this project', hint: 'git-ignored' },
    { value: 'home' as const, label: 'Only me, in all projects' },
  ];
  return answerTo(select({ message: 'Who is the change for?', options }));
}

async function readOriginal({ place, location }: OverrideTarget): Promise<SkillState | undefined> {
  try {
    return await converse((conversation) =>
      readSkillState(takeSnapshot(place), location.name, new SourcePool(place, conversation)),
    );
  } catch (error) {
    if (!(error instanceof BmadError) || error.code !== 'no-original') throw error;
    log.warn(stripControls(`Its text cannot be shown: ${error.message}`));
    return undefined;
  }
}

/** Asks for changes one by one. Each is checked, shown and saved before the next, so leaving loses no earlier one. */
export async function guidedEdit(
  place: Place,
  locate: (skill: string) => SkillLocation,
  skill: string | undefined,
  layer: EditableLayer | undefined,
  options: SaveOptions,
): Promise<void> {
  const root = place.global ? undefined : place.root;
  const choices = skill ? [] : listCustomizable(root).map(({ name }) => ({ value: name, label: oneLine(name) }));
  if (!skill && !choices.length) return printSkillChoices(root);
  intro('bmad customize');
  const validate = (picked: unknown) => (picked ? undefined : 'No skill has that in its name.');
  const name =
    skill ?? (await answerTo(autocomplete({ message: 'Which skill?', options: choices, maxItems: 14, validate })));
  const target = { place, location: locate(name), layer: layer ?? (await askLayer()) };
  const session = { target, options, skill: await readOriginal(target) };
  let saved = 0;
  try {
    for (let change = await askChange(session, false); change; change = await askChange(session, saved > 0)) {
      const form = new Form();
      let isSaved = false;
      try {
        isSaved = (await makeChange(session, change, form)) && !options.dryRun;
      } finally {
        form.close(isSaved);
      }
      saved += Number(isSaved);
    }
  } catch (error) {
    if (!(error instanceof Cancelled) || !saved) throw error;
  }
  outro(
    saved ? `Saved ${plural(saved, 'change')}. Updates keep ${saved === 1 ? 'it' : 'them'}.` : 'Nothing was changed.',
  );
}
