import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { deriveEdits, startDerivation } from '../../customize/derive-edits.js';
import { readSkillState } from '../../customize/read-skill-state.js';
import { contentOf, exactText } from '../../files/content.js';
import { BmadError, type Diagnostic, UsageError } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import { removeTree } from '../../files/trees.js';
import { openDraft } from '../../overrides/edit/override-draft.js';
import { renderDerivation } from '../../overrides/skill/derive-override.js';
import { isMisplacedOverride, overlayFolders } from '../../overrides/skill/read-skill-layers.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { SourcePool } from '../../sources/source-pool.js';
import { converse } from '../conversation.js';
import { printError, warn } from '../output.js';
import { finishEdit, type OverrideTarget, type SaveOptions } from './finish-draft.js';

/** As with git, the variable holds a command line, such as `code --wait`. */
function runEditor(file: string): void {
  const editor = process.env.VISUAL || process.env.EDITOR;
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

/** An editor with a window hands the file to that window and ends at once, unless it is told to wait. */
const UNCHANGED: Diagnostic = {
  code: 'editor-changed-nothing',
  message: 'the editor ended, and the file is as it was',
  hint: 'If its window is still open, nothing that you save there is read. Have it wait, as in EDITOR="code --wait".',
};

/** Opens a file of the skill as this layer makes it, and saves what was changed as an override. */
export async function editInEditor(target: OverrideTarget, name: string, options: SaveOptions): Promise<void> {
  const { place, location, layer } = target;
  const snapshot = takeSnapshot(place);
  const skill = await converse((conversation) =>
    readSkillState(snapshot, location.name, new SourcePool(place, conversation)),
  );
  const folder = skill.skillFolders[0] as string;
  const draft = openDraft(snapshot, location, layer, warn);
  const { files } = renderDerivation(startDerivation(snapshot, draft, skill, folder));
  const base = isMisplacedOverride(location.name, name) ? undefined : files.get(name);
  const text = base && exactText(base);
  if (base && text === undefined) {
    const hint = `To replace it whole, put your own version into ${overlayFolders(draft.own).at(-1)}.`;
    throw new BmadError({ code: 'not-utf8', message: `${name} of ${location.name} is not UTF-8 text`, hint });
  }
  if (text === undefined) {
    const hint = name === 'customize.toml' ? 'Change its values with --set and --add.' : suggest(name, files.keys());
    throw new UsageError({ code: 'no-such-file', message: `${location.name} has no text file ${name} to edit`, hint });
  }

  const scratch = mkdtempSync(path.join(tmpdir(), `bmad-${location.name}-`));
  const file = path.join(scratch, path.basename(name));
  writeFileSync(file, text);
  try {
    runEditor(file);
    const content = contentOf(readFileSync(file), base?.executable);
    const edits = content.hash === base?.hash ? [] : [{ path: name, folder, file, content, base }];
    if (!edits.length) warn(UNCHANGED);
    await finishEdit(
      target,
      async (draft, context) => deriveEdits(context.snapshot, draft, await context.state(), edits),
      options,
    );
  } catch (error) {
    if (readFileSync(file, 'utf8') === text) removeTree(scratch);
    else printError(`Your text is kept in ${file}`);
    throw error;
  }
  removeTree(scratch);
}
