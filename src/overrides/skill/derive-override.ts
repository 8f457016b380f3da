// Finds the override that gives an edited text. Each guess is tried by rendering it, so what is returned is right.

import { type Content, contentOf } from '../../files/content.js';
import { diffLines, splitLines } from '../../files/text/merge-lines.js';
import { outlineOf } from '../../files/text/outline.js';
import { type Table, tableAt } from '../../files/values.js';
import type { OverrideRecord } from '../../project/lock/override-record.js';
import type { Layer } from '../layers/layers.js';
import { mayCutWords } from './account.js';
import { asLf } from './edit-text.js';
import { guessItems, type LineEdit, withoutItems } from './guess-items.js';
import { lostIn, type ReadText, type Rendering, renderSkill, type SkillFiles } from './render-skill.js';
import { itemDigest, type Overlay, overrideItems } from './skill-override.js';

/** The layer that takes the edit, on top of the layers below it. */
export interface Derivation {
  source: SkillFiles;
  below: Layer[];
  own: Layer;
  /** Those of the layers below, and then this layer's. */
  overlays: Overlay[];
  read: ReadText;
  /** What the last install put on record of the skill's items. */
  records?: (OverrideRecord | undefined)[];
}

/** More items than this are harder to read than the file itself. */
const MAX_ITEMS = 60;

export function renderDerivation({ source, below, own, overlays, read, records = [] }: Derivation): Rendering {
  return renderSkill(source, overrideItems([...below, own], overlays), read, mayCutWords(...records));
}

const skillTable = ({ own }: Derivation): Table => tableAt(own.table, ['skill']);

function withTable(state: Derivation, table: Table): Derivation {
  return { ...state, own: { ...state.own, table: new Map(state.own.table).set('skill', table) } };
}

/** The file at one path as a state gives it. Nothing if that state has lost an item. */
type Trial = (state: Derivation) => Content | undefined;

/** Only the text of a lower layer may be written over: that is the edit itself, and its writer is told. */
function trialOf(start: Rendering, path: string): Trial {
  const known = new Set(lostIn(start).map(({ item }) => itemDigest(item)));
  return (state) => {
    const rendering = renderDerivation(state);
    const losses = lostIn(rendering).filter(({ item, state: how, by }) => {
      const isMeant = how === 'covered' && by?.file === state.own.file && item.file !== by.file;
      return !isMeant && !known.has(itemDigest(item)) && !(item.shared && how === 'stranded' && !by);
    });
    return losses.length ? undefined : rendering.files.get(path);
  };
}

/** The changed stretches from the top, each as an edit of the text that those above it have made. */
function lineEdits(path: string, before: string, after: string): (() => LineEdit)[] {
  const [lines, edited] = [splitLines(before), splitLines(after)];
  const length = (some: string[], from: number, to: number) =>
    some.slice(from, to).reduce((sum, line) => sum + line.length, 0);
  const outline = outlineOf(/\.md$/i.test(path) ? before : '');
  let [next, offset, growth] = [0, 0, 0];
  return diffLines(lines, edited).map((hunk) => {
    const from = offset + length(lines, next, hunk.from);
    const [to, now, start] = [from + length(lines, hunk.from, hunk.to), hunk.lines.join(''), from + growth];
    [next, offset, growth] = [hunk.to, to, growth + now.length - (to - from)];
    const original = { text: before, outline, from };
    return () => ({
      path,
      above: after.slice(0, start),
      old: before.slice(from, to),
      now,
      below: before.slice(to),
      original,
    });
  });
}

/**
 * Finds an item for each changed stretch. The first guess is nearly always right and a trial renders the whole file, so
 * the first guesses of many stretches are tried at once, and the stretches are halved where that fails.
 */
function deriveItems(start: Derivation, trial: Trial, path: string, edited: string): Derivation | undefined {
  const textOf = (content: Content | undefined) => content && start.read(content);
  const rendered = textOf(renderDerivation(start).files.get(path));
  const edits = rendered ? lineEdits(path, asLf(rendered), asLf(edited)) : undefined;
  if (!edits || edits.length > MAX_ITEMS) return undefined;
  const lower = start.below.map(({ table }) => tableAt(table, ['skill']));
  const guesses = (table: Table, edit: () => LineEdit) => guessItems(table, lower, edit());

  function derive(table: Table, some: (() => LineEdit)[]): Table | undefined {
    const last = some.at(-1);
    if (!last) return table;
    const { above, now, below } = last();
    const isRight = (guess: Table) => asLf(textOf(trial(withTable(start, guess))) ?? '\0') === above + now + below;
    if (some.length === 1) {
      for (const guess of guesses(table, last)) if (isRight(guess)) return guess;
      return undefined;
    }
    const together = some.reduce<Table | undefined>((sum, edit) => sum && guesses(sum, edit).next().value, table);
    if (together && isRight(together)) return together;
    const half = derive(table, some.slice(0, some.length >> 1));
    return half && derive(half, some.slice(some.length >> 1));
  }
  const table = derive(skillTable(start), edits);
  return table && withTable(start, table);
}

function withOverlay(state: Derivation, path: string, content: Content, file: string): Derivation {
  const others = state.overlays.filter((overlay) => overlay.file !== file);
  return { ...state, overlays: [...others, { layer: state.own.layer, file, path, content }] };
}

const hasOneLineEnd = (text: string): boolean => !text.includes('\r\n') || !/(?<!\r)\n/.test(text);

/**
 * The layer changed so that the file at `path` comes out as `edited`. In order of preference: its overlay is updated,
 * items are added, its items for that file are written anew, or the file becomes the overlay `overlayFile`. Nothing if
 * the edit fights a lower layer's items.
 */
export function deriveOverride(
  start: Derivation,
  path: string,
  edited: Content,
  overlayFile: string,
): Derivation | undefined {
  const text = start.read(edited);
  const rendering = renderDerivation(start);
  const trial = trialOf(rendering, path);
  function fits(state: Derivation | undefined): boolean {
    const content = state && trial(state);
    if (content?.hash !== edited.hash) return false;
    // A copy that is all CRLF where the source is all LF, or the other way round, was converted by git or an editor.
    return content.rawHash === edited.rawHash || [text, start.read(content)].every((one) => hasOneLineEnd(one ?? ''));
  }

  // The edited text says nothing of an item that is not in it, so only the others may be written anew.
  const inText = rendering.outcomes.flatMap(({ state, item }) =>
    state === 'applied' && item.path === path && item.file === start.own.file ? item : [],
  );
  const bare = withTable(start, withoutItems(skillTable(start), inText));
  const asOverlay = (state: Derivation) =>
    withOverlay(
      state,
      path,
      text === undefined ? edited : { ...contentOf(Buffer.from(text)), executable: edited.executable },
      overlayFile,
    );
  const hasOverlay = start.overlays.some(({ file }) => file === overlayFile);
  const ways = [
    () => (hasOverlay ? asOverlay(start) : undefined),
    () => (text === undefined ? undefined : deriveItems(start, trial, path, text)),
    () => (text === undefined ? undefined : deriveItems(bare, trial, path, text)),
    () => asOverlay(bare),
  ];
  for (const way of ways) {
    const state = way();
    if (fits(state)) return state;
  }
  return undefined;
}
