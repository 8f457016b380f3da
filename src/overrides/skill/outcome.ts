// What has become of an item, judged on the finished file.
import { describePosition, headingsNamed, type Position, positionAt } from '../../files/text/outline.js';
import type { Misfit } from './apply-item.js';
import { quote } from './apply-item.js';
import { LIST_ITEM } from './edit-text.js';
import type { Mark, Page } from './page.js';
import type { OverrideItem } from './skill-override.js';

/** The item's text is in the file. */
export interface InFile {
  state: 'applied';
  item: OverrideItem;
  /** Set where the meaning of its text hangs on where it stands. */
  position?: Position;
  /** The word inside which its `find` starts or ends. */
  inWord?: string;
}

/** A `stranded` item does not fit, and is left out. A `covered` one fits, and its text is then lost or out of place. */
export interface Lost extends Misfit {
  state: 'stranded' | 'covered';
  item: OverrideItem;
  /** The item that has taken its text or its anchor away. */
  by?: OverrideItem;
}

/** An item that a higher layer replaces by its id has none: it is gone before the skill is rendered. */
export type Outcome = InFile | Lost;

const startsWithHeading = (text: string): boolean => /^\s*#{1,6}\s/.test(text);

/** A changed word goes where its sentence goes, and a shared paragraph was never meant for one section. */
function needsItsHeading(item: OverrideItem, { words }: Mark): boolean {
  if (item.kind === 'replace') return item.with.split('\n').length > item.find.split('\n').length;
  if (item.kind === 'append') return !startsWithHeading(words) && (!item.shared || LIST_ITEM.test(words));
  return item.kind === 'section';
}

/** Why a block that an item has added is not where a model would take it as meant. */
function misplacement(page: Page, { item, from, words }: Mark): string | undefined {
  if (item.kind === 'replace' || item.kind === 'front_matter' || item.kind === 'codex') return undefined;
  const position = positionAt(page.outline, from);
  if (position.inside) return `its text ends up in ${position.inside} of ${item.path} that is never closed`;
  if (item.kind !== 'section' || startsWithHeading(words)) return undefined;
  if (headingsNamed({ headings: position.headings }, item.heading).length) return undefined;
  return `its text ends up ${describePosition(position)}, and not under ${quote(item.heading)}`;
}

/** The outcome of an item that fitted, once all others are applied too. */
export function outcomeOn(page: Page, item: OverrideItem, inWord: string | undefined): Outcome {
  const marks = page.marks.filter((mark) => mark.item === item);
  const standing = marks.filter(({ coveredBy }) => !coveredBy);
  // `all = true` says the same in each place, so one is enough.
  const by =
    item.kind === 'replace' && standing.length ? undefined : marks.find(({ coveredBy }) => coveredBy)?.coveredBy;
  if (by) return { state: 'covered', item, by, cause: `its text in ${item.path} is written over` };
  const cause = standing.map((mark) => misplacement(page, mark)).find(Boolean);
  if (cause) return { state: 'covered', item, cause };

  const last = standing.at(-1);
  const position = last && positionAt(page.outline, last.from);
  const matters = last && (needsItsHeading(item, last) || position?.inside === 'a comment');
  return { state: 'applied', item, position: matters ? position : undefined, inWord };
}
