import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { deriveEdits, type EditedFile, startDerivation } from '../../customize/derive-edits.js';
import type { Edit } from '../../customize/plan-override.js';
import type { SkillState } from '../../customize/read-skill-state.js';
import { contentOf, exactText } from '../../files/content.js';
import { BmadError, type Diagnostic, UsageError } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import { removeTree } from '../../files/trees.js';
import type { OverrideDraft } from '../../overrides/edit/override-draft.js';
import { renderDerivation } from '../../overrides/skill/derive-override.js';
import { isMisplacedOverride, overlayFolders } from '../../overrides/skill/read-skill-layers.js';
import type { Snapshot } from '../../project/snapshot.js';
import { printError, warn } from '../output.js';

/** As with git, the variable holds a command line, such as `code --wait`. */
export const editorCommand = (): string | undefined => process.env.VISUAL || process.env.EDITOR || undefined;

function runEditor(file: string): void {
  const editor = editorCommand();
  if (!editor) {
    const hint =
      'Set one, such as EDITOR="code --wait". Or edit the installed file, and run this command with --from-edits.';
    throw new BmadError({ code: 'no-editor', message: 'neither VISUAL nor EDITOR names an editor', hint });
  }
  const { status } =
    process.platform === 'win32'
      ? spawnSync(`${editor} "${file}"`, { shell: true, stdio: 'inherit' })
      : spawnSync('sh', ['-c', `${editor} "$@"`, 'sh', file], { stdio: 'inherit' });
  if (status !== 0)
    throw new BmadError({
      code: 'editor-failed',
      message: `the editor "${editor}" ended with an error`,
      hint: 'Nothing was written.',
    });
}

/** A file of a skill as one layer makes it. */
export function layerText(snapshot: Snapshot, draft: OverrideDraft, skill: SkillState, name: string) {
  const { location, own } = draft;
  const folder = skill.skillFolders[0] as string;
  const { files } = renderDerivation(startDerivation(snapshot, draft, skill, folder));
  const base = isMisplacedOverride(location.name, name) ? undefined : files.get(name);
  if (!base) {
    const hint = name === 'customize.toml' ? 'Change its values with --set and --add.' : suggest(name, files.keys());
    throw new UsageError({ code: 'no-such-file', message: `${location.name} has no text file ${name} to edit`, hint });
  }
  const text = exactText(base);
  if (text !== undefined) return { path: name, folder, base, text };
  const hint = `To replace it whole, put your own version into ${overlayFolders(own).at(-1)}.`;
  throw new BmadError({ code: 'not-utf8', message: `${name} of ${location.name} is not UTF-8 text`, hint });
}

export type LayerText = ReturnType<typeof layerText>;

export const derivedFrom =
  (edits: EditedFile[]): Edit =>
  async (draft, { snapshot, state }) =>
    deriveEdits(snapshot, draft, await state(), edits);

const UNCHANGED: Diagnostic = {
  code: 'editor-changed-nothing',
  message: 'the editor ended, and the file is as it was',
  hint: 'If its window is still open, nothing that you save there is read. Have it wait, as in EDITOR="code --wait".',
};

/** A copy of such a file for the user's editor. What was typed into it outlasts every failure. */
export class ScratchCopy {
  private readonly file: string;

  constructor(private readonly start: LayerText) {
    this.file = path.join(mkdtempSync(path.join(tmpdir(), 'bmad-edit-')), path.basename(start.path));
    writeFileSync(this.file, start.text);
  }

  /** Returns once the editor is closed. The list is empty if nothing was changed. */
  edit(isChangeExpected = true): EditedFile[] {
    runEditor(this.file);
    const content = contentOf(readFileSync(this.file), this.start.base.executable);
    if (content.hash !== this.start.base.hash) return [{ ...this.start, file: this.file, content }];
    if (isChangeExpected) warn(UNCHANGED);
    return [];
  }

  close(isSaved: boolean): void {
    if (isSaved || readFileSync(this.file, 'utf8') === this.start.text) removeTree(path.dirname(this.file));
    else printError(`Your text is kept in ${this.file}`);
  }
}
