import path from 'node:path';
import { type Content, contentOf, exactText } from '../files/content.js';
import { BmadError } from '../files/errors.js';
import { headerOf } from '../files/formats/parse-front-matter.js';
import { decodeText } from '../files/read-text.js';
import { mergeLines } from '../files/text/merge-lines.js';
import { tableAt } from '../files/values.js';
import type { OverrideDraft } from '../overrides/edit/override-draft.js';
import { writeSkillTable } from '../overrides/edit/write-skill-table.js';
import { isPersonalLayer, overrideFiles, rankOf } from '../overrides/layers/layers.js';
import { type Derivation, deriveOverride, renderDerivation } from '../overrides/skill/derive-override.js';
import { personalCopies } from '../overrides/skill/personal-copies.js';
import { overlayFolders, readSkillLayers } from '../overrides/skill/read-skill-layers.js';
import { type Overlay, overrideItems } from '../overrides/skill/skill-override.js';
import { SKILL_FILE } from '../overrides/skill/skill-table.js';
import { copiesOf } from '../project/lock/copies.js';
import type { Snapshot } from '../project/snapshot.js';
import { skillFilesFor } from '../targets/skill-files.js';
import type { SkillState } from './read-skill-state.js';

/** One file of a skill as someone has edited it. */
export interface EditedFile {
  /** Inside the skill. */
  path: string;
  /** The skill folder of the copy that was edited. */
  folder: string;
  /** For messages. */
  file: string;
  content: Content;
  /** What the edit started from, with every layer that this copy takes. An added file has none. */
  base?: Content;
}

/** The overlays of the draft's layer and of those below it. */
function overlaysUpTo(snapshot: Snapshot, { location, own }: OverrideDraft): Overlay[] {
  const files = overrideFiles(location.projectRoot, location.name).filter((file) => rankOf(file) < rankOf(own));
  return readSkillLayers(snapshot, location.name, [...files, own]).overlays;
}

export function startDerivation(
  snapshot: Snapshot,
  draft: OverrideDraft,
  { source, records }: SkillState,
  folder: string,
): Derivation {
  return {
    source: skillFilesFor(source, folder),
    below: draft.below,
    own: draft.own,
    overlays: overlaysUpTo(snapshot, draft),
    read: exactText,
    records: [
      records.lock.modules.find(({ skills }) => skills.includes(source.name))?.overrides?.[source.name],
      isPersonalLayer(draft.own) ? records.receipt?.personal?.[source.name] : undefined,
    ],
  };
}

function cannotKeep(file: string, message: string, hint: string): BmadError {
  return new BmadError({ code: 'edit-not-expressible', file, message, hint: `Nothing was changed. ${hint}` });
}

/** The edit without what only the editor did: a byte-order mark, UTF-16, or CR for a line end. */
function asTyped(edit: EditedFile): EditedFile {
  const { file, content, base } = edit;
  const before = base && exactText(base);
  if (before === undefined && edit.path !== SKILL_FILE) return edit;
  const refuseGuess = () => {
    throw cannotKeep(
      file,
      'this file is not UTF-8, so its letters would be guessed',
      'Save it as UTF-8, and run again.',
    );
  };
  const saved = exactText(content);
  const isPlain = saved !== undefined && (saved.includes('\n') || !before?.includes('\n') || !saved.includes('\r'));
  const text = isPlain ? saved : decodeText(content.bytes ?? Buffer.from(saved ?? ''), file, refuseGuess);
  const mark = before?.startsWith('\uFEFF') ? '\uFEFF' : '';
  return { ...edit, content: contentOf(Buffer.from(mark + text.replace(/^\uFEFF/, '')), content.executable) };
}

/** The edit as it would be without the layers above this one, whose personal text must not sink into it. */
function atOwnLayer(state: Derivation, { path: name, file, content, base }: EditedFile): Content {
  const own = renderDerivation(state).files.get(name);
  if (own?.hash === base?.hash) return content;
  const texts = [base, content, own].map((one) => one && exactText(one));
  const merged = texts.includes(undefined) ? undefined : mergeLines(...(texts as [string, string, string])).text;
  if (merged !== undefined) return contentOf(Buffer.from(merged), content.executable);
  throw cannotKeep(
    file,
    'this edit changes text that a personal override has written',
    'Make the change in that override, or save it there with --user.',
  );
}

/** A personal override for a tracked copy would take the edit away and put nothing in its place. */
function refuseUnapplied(
  snapshot: Snapshot,
  { source, records }: SkillState,
  state: Derivation,
  edits: EditedFile[],
): void {
  const items = overrideItems([...state.below, state.own], state.overlays);
  const copies = copiesOf(records.lock, source.name).filter((copy) =>
    edits.some(({ folder }) => folder === copy.folder),
  );
  const warning = isPersonalLayer(state.own)
    ? personalCopies(snapshot.place, source.name, items, copies)?.warning
    : undefined;
  if (warning)
    throw new BmadError({
      code: warning.code,
      message: warning.message.replace('is not', 'would not be'),
      hint: `Nothing was changed. ${warning.hint}`,
    });
}

/** The draft, and the overlays to write beside it, that give these files. */
export function deriveEdits(
  snapshot: Snapshot,
  draft: OverrideDraft,
  skill: SkillState,
  edits: EditedFile[],
): { after: OverrideDraft; overlays: Overlay[] } {
  if (!edits[0]) return { after: draft, overlays: [] };
  const start = startDerivation(snapshot, draft, skill, edits[0].folder);
  let state = start;
  for (const edit of edits.map(asTyped)) {
    const from = { ...state, source: skillFilesFor(skill.source, edit.folder) };
    const overlayFile = path.join(overlayFolders(draft.own).at(-1) as string, edit.path);
    const content = atOwnLayer(from, edit);
    const next = deriveOverride(from, edit.path, content, overlayFile);
    if (
      !next &&
      edit.path === SKILL_FILE &&
      headerOf(exactText(content))?.name !== headerOf(edit.base && exactText(edit.base))?.name
    ) {
      throw cannotKeep(
        edit.file,
        "this edit changes the skill's name or breaks its front matter",
        'Undo that part. To rename a skill, use `bmad add SOURCE --rename OLD=NEW`.',
      );
    }
    if (!next) {
      const hint = `\`bmad resolve --skill ${draft.location.name} --explain\` shows where it is written. Change it there.`;
      throw cannotKeep(edit.file, 'this edit changes text that a lower layer has written', hint);
    }
    state = next;
  }
  refuseUnapplied(snapshot, skill, state, edits);
  const overlays = state.overlays.filter((overlay) => !start.overlays.includes(overlay));
  return { after: writeSkillTable(draft, tableAt(state.own.table, ['skill'])), overlays };
}
