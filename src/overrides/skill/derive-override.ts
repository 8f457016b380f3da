// Finds the override that gives an edited text. Each guess is tried by rendering it, so what is returned is right.

import { type Content, contentOf } from '../../files/content.js';
import { diffLines, splitLines } from '../../files/text/merge-lines.js';
import { type Table, tableAt } from '../../files/values.js';
import type { Layer } from '../layers/layers.js';
import { asLf } from './edit-text.js';
import { guessItems, withoutItemsFor } from './guess-items.js';
import { type ReadText, renderSkill, type SkillFiles } from './render-skill.js';
import { type Overlay, overrideItems } from './skill-override.js';

/** The layer that takes the edit, on top of the layers below it. */
export interface Derivation {
  source: SkillFiles;
  below: Layer[];
  own: Layer;
  /** Those of the layers below, and then this layer's. */
  overlays: Overlay[];
  read: ReadText;
}

/** More items than this are harder to read than the file itself. */
const MAX_ITEMS = 60;

export function renderDerivation({ source, below, own, overlays, read }: Derivation) {
  return renderSkill(source, overrideItems([...below, own], overlays), read);
}

const skillTable = ({ own }: Derivation): Table => tableAt(own.table, ['skill']);

function withTable(state: Derivation, table: Table): Derivation {
  return { ...state, own: { ...state.own, table: new Map(state.own.table).set('skill', table) } };
}

function textOf(state: Derivation, path: string, allowedStranded = Infinity): string | undefined {
  const { files, stranded } = renderDerivation(state);
  const content = files.get(path);
  return content && stranded.length <= allowedStranded ? state.read(content) : undefined;
}

/** Takes the changed stretches one by one, from the top, and finds an item for each. */
function deriveItems(start: Derivation, path: string, edited: string): Derivation | undefined {
  const rendered = textOf(start, path);
  if (!rendered) return undefined;
  const alreadyStranded = renderDerivation(start).stranded.length;
  const lines = splitLines(asLf(rendered));
  const hunks = diffLines(lines, splitLines(asLf(edited)));
  if (hunks.length > MAX_ITEMS) return undefined;

  let [state, done, next] = [start, '', 0];
  for (const hunk of hunks) {
    const above = done + lines.slice(next, hunk.from).join('');
    const [old, now, below] = [
      lines.slice(hunk.from, hunk.to).join(''),
      hunk.lines.join(''),
      lines.slice(hunk.to).join(''),
    ];
    const lower = state.below.map(({ table }) => tableAt(table, ['skill']));
    let found: Derivation | undefined;
    for (const table of guessItems(skillTable(state), lower, { path, above, old, now, below })) {
      const guess = withTable(state, table);
      if (asLf(textOf(guess, path, alreadyStranded) ?? '\0') !== above + now + below) continue;
      found = guess;
      break;
    }
    if (!found) return undefined;
    [state, done, next] = [found, above + now, hunk.to];
  }
  return state;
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
  const stranded = renderDerivation(start).stranded.length;
  function fits(state: Derivation | undefined): boolean {
    const rendering = state && renderDerivation(state);
    const content = rendering?.files.get(path);
    if (!rendering || content?.hash !== edited.hash || rendering.stranded.length > stranded) return false;
    // A copy that is all CRLF where the source is all LF, or the other way round, was converted by git or an editor.
    return content.rawHash === edited.rawHash || [text, start.read(content)].every((one) => hasOneLineEnd(one ?? ''));
  }

  const bare = withTable(start, withoutItemsFor(skillTable(start), path));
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
    () => (text === undefined ? undefined : deriveItems(start, path, text)),
    () => (text === undefined ? undefined : deriveItems(bare, path, text)),
    () => asOverlay(bare),
  ];
  for (const way of ways) {
    const state = way();
    if (fits(state)) return state;
  }
  return undefined;
}
