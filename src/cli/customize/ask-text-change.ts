import { log } from '@clack/prompts';
import type { Edit } from '../../customize/plan-override.js';
import { contentOf } from '../../files/content.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { headingsNamed, outlineOf, sectionOf } from '../../files/text/outline.js';
import type { Heading } from '../../files/text/scan-markdown.js';
import { isTable, type Table, tableAt } from '../../files/values.js';
import { addItem, itemsAt, setValue } from '../../overrides/edit/edit-draft.js';
import { type OverrideDraft, valuesSoFar } from '../../overrides/edit/override-draft.js';
import { asLf } from '../../overrides/skill/edit-text.js';
import { newId } from '../../overrides/skill/guess-items.js';
import { type Form, oneLine, summary } from './form.js';
import { derivedFrom, editorCommand, type LayerText } from './scratch-copy.js';
import { excerpt } from './show-change.js';

/** A line of the menu. `ask` gives nothing if nothing was typed. */
export interface Change {
  label: string;
  hint?: string;
  disabled?: boolean;
  ask(form: Form): Promise<Edit | undefined>;
}

export const editOf =
  (change: (draft: OverrideDraft) => OverrideDraft): Edit =>
  (draft) => ({ after: change(draft) });

/** Asks for one of a page's headings. Returns it with the name that an item knows it by. */
export async function askHeading(
  form: Form,
  text: string,
  first?: string,
): Promise<{ heading: Heading; name: string }> {
  const outline = outlineOf(text);
  const names = outline.headings.map(({ text: words, level }) =>
    headingsNamed(outline, words).length > 1 ? `${'#'.repeat(level)} ${words}` : words,
  );
  const options = outline.headings.map((heading, value) => {
    const { body } = sectionOf(text, outline, heading);
    const label = `${'  '.repeat(heading.level - 1)}${oneLine(heading.text)}`;
    return { value, label, hint: summary(text.slice(body.from, body.to), 50) };
  });
  const at = await form.choice('Which section?', options, Math.max(0, names.indexOf(first ?? '')));
  return { heading: outline.headings[at] as Heading, name: names[at] as string };
}

/** A second change of a section joins this layer's first, which it would otherwise write over. */
function withSection(draft: OverrideDraft, heading: string, where: string, words: string): OverrideDraft {
  const path = ['skill', 'section'];
  const isSame = (one: unknown): one is Table =>
    isTable(one as Table) &&
    (one as Table).has('id') &&
    !(one as Table).has('file') &&
    (one as Table).get('heading') === heading;
  const own = itemsAt(draft.own.table, path).findLast(isSame);
  const id = own?.get('id') ?? newId([tableAt(valuesSoFar(draft), ['skill'])], 'section', heading);
  const item: Table = new Map(
    own && where !== 'with'
      ? own
      : [
          ['id', id],
          ['heading', heading],
        ],
  );
  const parts = where === 'prepend' ? [words, item.get(where)] : [item.get(where), words];
  return addItem(draft, path, item.set(where, parts.filter(Boolean).join('\n\n')));
}

async function askSection(form: Form, text: string): Promise<Edit | undefined> {
  const { heading, name } = await askHeading(form, text);
  log.message(excerpt(text.slice(heading.from, sectionOf(text, outlineOf(text), heading).body.to)));
  const where = await form.choice('Where does your text go?', [
    { value: 'append', label: 'At its end' },
    { value: 'prepend', label: 'At its start' },
    { value: 'with', label: 'In place of all that it says' },
  ]);
  const words = (await form.line('Your text')).trim();
  return words ? editOf((draft) => withSection(draft, name, where, words)) : undefined;
}

async function askLine(form: Form, page: LayerText): Promise<Edit | undefined> {
  const lines = page.text.split(/(?<=\n)/);
  const at = await form.lineOf('Which line?', page.text);
  const old = (lines[at] as string).trim();
  const typed = await form.line(`Change line ${at + 1} to`, old);
  const text = lines.with(at, typed ? (lines[at] as string).replace(old, () => typed) : '').join('');
  const content = contentOf(Buffer.from(text), page.base.executable);
  return typed === old ? undefined : derivedFrom([{ ...page, file: page.path, content }]);
}

/** These need nothing of the skill's text. */
export const RULES: Change[] = (['append', 'prepend'] as const).map((key) => ({
  label: `Add a rule at the ${key === 'append' ? 'end' : 'start'}`,
  async ask(form) {
    const words = (await form.line('Your rule')).trim();
    return words ? editOf((draft) => addItem(draft, ['skill', key], words)) : undefined;
  },
}));

/** The ways to change a skill's page, the editor first. */
export function textChanges(page: LayerText): Change[] {
  const [text, editor] = [asLf(page.text), editorCommand()];
  const description = String(headerOf(text)?.description ?? '');
  const { headings } = outlineOf(text);
  const inEditor: Change = {
    label: 'Open it in your editor',
    hint: editor ? oneLine(editor) : 'set EDITOR to have this',
    disabled: !editor,
    async ask(form) {
      const edits = form.edit(page);
      return edits.length ? derivedFrom(edits) : undefined;
    },
  };
  const section: Change = {
    label: 'Add to a section, or rewrite one',
    hint: summary(headings.map((heading) => heading.text).join(', '), 50),
    ask: (form) => askSection(form, text),
  };
  const describe: Change = {
    label: `Change the description: ${summary(description)}`,
    hint: 'it tells the agent when to use the skill',
    async ask(form) {
      const typed = (await form.line('Description', oneLine(description))).trim();
      if (!typed || typed === oneLine(description)) return undefined;
      return editOf((draft) => setValue(draft, ['skill', 'front_matter', 'description'], typed));
    },
  };
  return [
    inEditor,
    ...(headings.length ? [section] : []),
    { label: 'Change a line', ask: (form) => askLine(form, page) },
    ...RULES,
    describe,
  ];
}
