import { confirm, log, select } from '@clack/prompts';
import { deriveEdits } from '../../customize/derive-edits.js';
import { type Mending, mendedFiles, openLockedDraft, withMend } from '../../customize/plan-mends.js';
import { assumeWritten } from '../../customize/plan-override.js';
import type { SkillState } from '../../customize/read-skill-state.js';
import { exactText } from '../../files/content.js';
import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { readTextIfPresent } from '../../files/read-text.js';
import { outlineOf } from '../../files/text/outline.js';
import type { PlannedModule } from '../../install/gather/assemble-modules.js';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import type { Skill } from '../../modules/module.js';
import type { OverrideDraft } from '../../overrides/edit/override-draft.js';
import { unsetTyped } from '../../overrides/edit/typed-edits.js';
import { carryOver } from '../../overrides/mend/nearest-span.js';
import type { StrandedItem } from '../../overrides/mend/stranded-item.js';
import type { Mend } from '../../overrides/mend/suggest-mend.js';
import { describeItem } from '../../overrides/skill/describe-items.js';
import { asLf } from '../../overrides/skill/edit-text.js';
import { nearestLine } from '../../overrides/skill/nearest-text.js';
import type { ItemOf, OverrideItem } from '../../overrides/skill/skill-override.js';
import { copiesOf, fileIn } from '../../project/lock/copies.js';
import { locate } from '../../project/place.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { stripControls } from '../output.js';
import { answerTo, paint, showFault } from '../wizard/ask.js';
import { askHeading } from './ask-text-change.js';
import type { Form } from './form.js';
import { editorCommand, layerText } from './scratch-copy.js';
import { excerpt, showChange } from './show-change.js';

export interface MendQuestion {
  stranded: StrandedItem;
  module: string;
  /** The update with the decisions so far, and without the items that are still stranded. */
  planned: PlannedInstall;
  earlier: readonly Mending[];
  /** Plans it with one more decision. */
  trial(mending: Mending): Promise<PlannedInstall>;
  form: Form;
}

export const strandedIn = ({ modules }: PlannedInstall) =>
  modules.flatMap(({ definition, stranded = [] }) =>
    stranded.map((one) => ({ module: definition.code, stranded: one })),
  );

const skillIn = (modules: PlannedModule[], name: string) =>
  modules.flatMap(({ skills }) => skills).find((skill) => skill.name === name) as Skill;

const indented = (title: string, text: string | undefined) =>
  text === undefined
    ? []
    : [paint('dim', title), ...(excerpt(text) || '(nothing)').split('\n').map((line) => `  ${line}`)];

function describeOwn(item: OverrideItem): string[] {
  if (item.kind === 'replace') return [...indented('You replace', item.find), ...indented('with', item.with)];
  if (item.kind !== 'section') return [stripControls(`You have ${describeItem(item)}`)];
  return [
    ...indented('In the section', item.heading),
    ...indented('you start with', item.prepend),
    ...indented('you put', item.with),
    ...indented('you add', item.append),
  ];
}

const changing = ({ skill }: StrandedItem, change: (draft: OverrideDraft) => OverrideDraft): Mending => ({
  skill,
  edit: (draft) => ({ after: change(draft) }),
});

const taking = (stranded: StrandedItem, mend: Mend) =>
  changing(stranded, (draft) => withMend(draft, stranded.key as string, mend));

const dropping = (stranded: StrandedItem) => changing(stranded, (draft) => unsetTyped(draft, stranded.key as string));

/** Shows what a decision does to the new version. It fails if that does not settle the item. */
async function tryOut({ stranded: { skill }, planned, trial }: MendQuestion, mending: Mending): Promise<void> {
  const after = await trial(mending);
  const causes = (one: PlannedInstall) => strandedIn(one).map(({ stranded }) => stranded.loss);
  const [known, left] = [causes(planned), causes(after)];
  if (left.length >= known.length) {
    const { cause, nearest = '' } = left.find((one) => !known.some((old) => old.cause === one.cause)) ?? left[0] ?? {};
    throw new BmadError({ code: 'override-stranded', message: `That does not fit: ${cause}`, hint: nearest });
  }
  showChange(skillIn(planned.modules, skill).files, skillIn(after.modules, skill).files);
}

function newText({ stranded: { skill, loss, mend }, planned }: MendQuestion): string {
  const content = skillIn(planned.sourceModules, skill).files.get(mend?.file ?? loss.item.path);
  return asLf((content && exactText(content)) ?? '');
}

/** A few words are like many lines. The whole line in which they stood, as the installed copy has it, is like one. */
function placeByLine(question: MendQuestion) {
  const {
    stranded: {
      skill,
      loss: { item },
    },
    planned: { place, before },
  } = question;
  const [copy] = before.lock ? copiesOf(before.lock, skill) : [];
  if (item.kind !== 'replace' || !copy) return undefined;
  const installed = asLf(readTextIfPresent(locate(place, fileIn(copy, item.path)), ignoreWarnings) ?? '');
  const at = item.with.trim() ? installed.indexOf(item.with) : -1;
  if (at < 0) return undefined;
  const former = `${installed.slice(0, at).split('\n').at(-1)}${item.find}${installed.slice(at + item.with.length).split('\n')[0]}`;
  return { former, now: nearestLine(newText(question), former) };
}

/** With no words that are like the item's, it starts from a line of the new version. What it added goes along. */
async function askAnchor(
  question: MendQuestion,
  item: ItemOf<'replace'>,
): Promise<Required<Pick<Mend, 'find' | 'with'>>> {
  const [text, near] = [newText(question), placeByLine(question)?.now];
  if (!text.trim()) return item;
  const at = await question.form.lineOf('Which line of the new version is it for?', text, near && near.line - 1);
  const find = (text.split('\n')[at] as string).trim();
  return { find, with: item.with.includes(item.find) ? carryOver(item.find, item.with, find) : find };
}

async function askKeys(question: MendQuestion): Promise<Mending> {
  const { stranded, form } = question;
  const {
    loss: { item },
    mend,
  } = stranded;
  if (item.kind !== 'replace') {
    const text = newText(question);
    const hasHeadings = outlineOf(text).headings.length > 0;
    const heading = hasHeadings
      ? (await askHeading(form, text, mend?.heading)).name
      : await form.line('Which heading?');
    return taking(stranded, { ...mend, heading });
  }
  const start = mend ? { ...item, ...mend } : await askAnchor(question, item);
  const find = await form.line('Replace this text of the new version', start.find);
  if (!find) throw new BmadError({ code: 'bad-edit', message: 'There is no text to replace.', hint: '' });
  return taking(stranded, { ...mend, find, with: await form.line('With', start.with) });
}

function describeNearest(question: MendQuestion): string[] {
  const { loss, mend } = question.stranded;
  const { former, now } = (!mend && placeByLine(question)) || {};
  if (!now) return loss.nearest ? [stripControls(loss.nearest)] : [];
  return [...indented('That was in the line', former), ...indented(`The nearest is now line ${now.line}`, now.text)];
}

/** The editor shows the item at the nearest text, or not at all. Whatever comes back takes the item's place. */
function askInEditor({ stranded, planned, earlier, form }: MendQuestion): Mending {
  const { skill, loss, mend } = stranded;
  const first = mend ? taking(stranded, mend) : dropping(stranded);
  const state: SkillState = {
    source: skillIn(planned.sourceModules, skill),
    skillFolders: planned.lock.skillFolders,
    records: planned.before as SkillState['records'],
    plan: async () => planned,
  };
  const onDisk = takeSnapshot(planned.place);
  const assumed = assumeWritten(onDisk, mendedFiles(onDisk, [...earlier, first]));
  const edits = form.edit(
    layerText(assumed, openLockedDraft(assumed, skill), state, mend?.file ?? loss.item.path),
    !mend,
  );
  if (!mend && !edits.length)
    throw new BmadError({ code: 'bad-edit', message: 'The item still has no place.', hint: '' });
  return { skill, edit: (draft, snapshot) => deriveEdits(snapshot, first.edit(draft, snapshot).after, state, edits) };
}

function waysFor({ stranded: { key, mend, isOwn, loss }, module }: MendQuestion) {
  const isSection = loss.item.kind === 'section';
  return [
    mend && { value: 'take', label: 'Take the nearest text', hint: 'as shown above' },
    key && {
      value: 'keys',
      label: 'Edit the item',
      hint: isSection ? 'choose another section' : 'what it replaces, and with what',
    },
    key && (mend || isOwn) && editorCommand() && { value: 'editor', label: 'Edit the new version in your editor' },
    key && isOwn && { value: 'drop', label: 'Drop the item', hint: "the author's text counts" },
    { value: 'hold', label: stripControls(`Hold ${module} at its version`), hint: 'the rest is updated' },
  ].flatMap((way) => way || []);
}

/** Shows a stranded item beside the nearest text, and asks what is to become of it. Nothing means that it holds its module. */
export async function askMend(question: MendQuestion): Promise<Mending | undefined> {
  const { stranded } = question;
  const { skill, loss, mend } = stranded;
  log.warn(stripControls(`Your change of ${skill} does not fit its new version: ${loss.cause}`));
  log.message([...describeOwn(loss.item), ...describeNearest(question)].join('\n'));
  if (mend) {
    log.info('At the nearest text, it would do this:');
    await tryOut(question, taking(stranded, mend)).catch(showFault);
  }
  for (let way: string | undefined; ; ) {
    way = await answerTo(
      select({ message: 'What should happen to it?', options: waysFor(question), initialValue: way }),
    );
    if (way === 'hold') return undefined;
    if (way === 'drop') return dropping(stranded);
    if (way === 'take') return taking(stranded, mend as Mend);
    try {
      const mending = way === 'editor' ? askInEditor(question) : await askKeys(question);
      await tryOut(question, mending);
      if (await answerTo(confirm({ message: 'Keep this change?' }))) return mending;
    } catch (error) {
      showFault(error);
    }
  }
}
