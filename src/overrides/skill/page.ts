import { type Outline, outlineAfter, outlineOf } from '../../files/text/outline.js';
import type { Span } from '../../files/text/scan-markdown.js';
import { applyEdits, asLf, type TextEdit } from './edit-text.js';
import type { OverrideItem } from './skill-override.js';

/** A piece of text that an item has written, and where it stands now. */
export interface Mark extends Span {
  item: OverrideItem;
  /** All that the item gives, of which the mark may be only the part that is new. */
  words: string;
  /** The later item that has taken some of it away. */
  coveredBy?: OverrideItem;
}

const NO_OUTLINE: Outline = { start: 0, headings: [], fences: [], comments: [] };

function markOf(item: OverrideItem, from: number, insert: string): Mark {
  const start = from + insert.length - insert.trimStart().length;
  const words = (item.kind === 'replace' ? item.with : insert).trim();
  return { item, words, from: start, to: start + insert.trim().length };
}

/** One text file while items are applied to it. It follows what each item wrote through the edits of the later ones. */
export class Page {
  /** With LF line ends. All offsets are into this. */
  text: string;
  private scanned?: Outline;
  readonly marks: Mark[] = [];

  /** `raw` is the file as it is saved. Only Markdown has an outline. */
  constructor(
    public raw: string,
    private readonly isMarkdown: boolean,
  ) {
    this.text = asLf(raw);
  }

  /** It is scanned when it is first needed, and from then on follows each edit. */
  get outline(): Outline {
    if (this.isMarkdown) this.scanned ??= outlineOf(this.text);
    return this.scanned ?? NO_OUTLINE;
  }

  /** `edits` are in order and do not overlap. */
  edit(item: OverrideItem, edits: readonly TextEdit[], raw = applyEdits(this.raw, edits)): void {
    const [first, last] = [edits[0], edits.at(-1)];
    if (!first || !last) return;
    for (const mark of this.marks.filter(({ coveredBy }) => !coveredBy))
      for (const edit of edits.toReversed()) this.follow(mark, edit, item);
    let shift = 0;
    for (const { from, to, insert } of edits) {
      if (insert.trim()) this.marks.push(markOf(item, from + shift, insert));
      shift += insert.length - (to - from);
    }
    const text = asLf(raw);
    const edited = { from: first.from, to: last.to };
    this.scanned &&= outlineAfter(this.scanned, text, edited, text.length - this.text.length);
    [this.raw, this.text] = [raw, text];
  }

  private follow(mark: Mark, { from, to, insert }: TextEdit, item: OverrideItem): void {
    if (from >= mark.to) return;
    const growth = insert.length - (to - from);
    if (to <= mark.from) Object.assign(mark, { from: mark.from + growth, to: mark.to + growth });
    else if (!this.text.slice(Math.max(from, mark.from), Math.min(to, mark.to)).trim()) mark.to += growth;
    else if (item.kind === 'section' && insert.includes(mark.words))
      Object.assign(mark, markOf(mark.item, from + insert.indexOf(mark.words), mark.words));
    else mark.coveredBy = item;
  }
}
