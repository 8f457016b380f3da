import { BmadError } from '../../../files/errors.js';
import { MAX_PARSED_BYTES } from '../../../files/limits.js';
import { topBlocks } from '../../../files/text/scan-markdown.js';
import { seam } from './expand-section.js';
import { type Mark, type Node, textOf, trimLines } from './markers.js';
import { isAnswered, type Outline, type OutlineNode } from './outline.js';

export interface Renderer {
  /** The section with its heading and all inside it. Empty when it is left out. */
  whole(place: OutlineNode): string;
  /** The same without its heading. */
  body(place: OutlineNode): string;
  /** Its heading's words, and its text without the sections inside it. */
  own(place: OutlineNode): { title?: string; text: string };
}

function splitHeading({ section }: OutlineNode, text: string): { title?: string; text: string } {
  const heading = section.title && /^#{1,6} (.*)/.exec(text);
  return heading ? { title: heading[1]?.trim(), text: trimLines(text.slice(heading[0].length)) } : { text };
}

/** Copies without headings that are each a list or a table read as one list or table. */
function joinCopies(texts: string[]): string {
  const shapes = texts.map((text) => topBlocks(text));
  const name = shapes[0]?.[0]?.name ?? '';
  if (!shapes.every((blocks) => blocks.length === 1 && blocks[0]?.name === name)) return texts.join('\n\n');
  if (name === 'Table') {
    const tables = texts.map((text) => text.split('\n'));
    if (tables.some(([header]) => header !== tables[0]?.[0])) return texts.join('\n\n');
    return tables.flatMap((rows, index) => rows.slice(index ? 2 : 0)).join('\n');
  }
  if (name !== 'OrderedList') return texts.join(name === 'BulletList' ? '\n' : '\n\n');
  const items = texts.flatMap(
    (text, index) => shapes[index]?.[0]?.items.map(({ from, to }) => text.slice(from, to)) ?? [],
  );
  return items.map((item, index) => item.replace(/\d+/, String(index + 1))).join('\n');
}

/** The one renderer: the finished text, or with `showOpen` a preview that names each slot still to write. */
export function markdownRenderer(outline: Outline, showOpen = false): Renderer {
  const rendered = new Map<OutlineNode, string>();
  const slotText = (mark: Mark, place: OutlineNode) => {
    const isDue = showOpen && !isAnswered(mark) && !(mark.kind === 'slot' && place.section.slot === 'lead-in');
    return isDue ? `[to write: ${mark.id}]` : textOf(mark);
  };

  /** Refs to refs can double the text at each step. */
  function withinLimit(text: string): string {
    if (text.length <= MAX_PARSED_BYTES) return text;
    const message = 'the document would be over the limit of 8 MB';
    throw new BmadError({ code: 'file-too-large', file: outline.draft.file, message, hint: 'Use fewer {{ref:…}}.' });
  }

  function inline(nodes: readonly Node[], place: OutlineNode): string {
    let [text, tail] = ['', ''];
    for (const node of nodes) {
      const next = seam(tail, typeof node === 'string' ? node : inlineMark(node, place));
      [text, tail] = [withinLimit(text + next), (tail + next).slice(-2)];
    }
    return text;
  }

  function inlineMark(mark: Mark, place: OutlineNode): string {
    if (mark.kind === 'gap') return slotText(mark, place);
    if (mark.kind !== 'ref') return inline(mark.children, place);
    const target = outline.find(mark.id, place);
    return target ? body(target) : '';
  }

  /** The text of a section. That of its children is left to `ofChild`. */
  function compose(place: OutlineNode, ofChild: (mark: Mark) => string): string {
    const blocks: string[] = [];
    let run: Node[] = [];
    for (const node of place.mark.children) {
      if (typeof node === 'string' || (node.kind !== 'section' && node.kind !== 'slot')) run.push(node);
      else {
        blocks.push(trimLines(inline(run, place)), node.kind === 'slot' ? slotText(node, place) : ofChild(node));
        run = [];
      }
    }
    blocks.push(trimLines(inline(run, place)));
    return blocks.reduce((text, block) => withinLimit(text && block ? `${text}\n\n${block}` : text || block));
  }

  const own = (place: OutlineNode) =>
    splitHeading(
      place,
      compose(place, () => ''),
    );
  const body = (place: OutlineNode) => splitHeading(place, whole(place)).text;

  function build(place: OutlineNode): string {
    const { repeat } = place.section;
    const texts = new Map(place.children.map((child) => [child.mark, whole(child)]));
    const shown = [...texts.values()].filter(Boolean);
    // A heading goes when all below it was left out, unless it names one copy of a repeat.
    const isNamedCopy = place.parent?.section.repeat && place.section.title;
    if (place.parent && !isNamedCopy && (repeat || place.children.length) && !shown.length && !own(place).text)
      return '';
    if (repeat && !repeat.each.title && shown.length > 1) {
      for (const [index, mark] of [...texts.keys()].entries()) texts.set(mark, index ? '' : joinCopies(shown));
    }
    return compose(place, (mark) => texts.get(mark) ?? '');
  }

  function whole(place: OutlineNode): string {
    if (!rendered.has(place)) {
      // Set first, so that a circle of refs made by hand ends.
      rendered.set(place, '');
      if (!place.hidden) rendered.set(place, build(place));
    }
    return rendered.get(place) ?? '';
  }

  return { whole, body, own };
}
