import { readSkillState } from '../../customize/read-skill-state.js';
import { openDraft } from '../../overrides/edit/override-draft.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { SourcePool } from '../../sources/source-pool.js';
import { converse } from '../conversation.js';
import { warn } from '../output.js';
import { finishEdit, type OverrideTarget, type SaveOptions } from './finish-draft.js';
import { derivedFrom, layerText, ScratchCopy } from './scratch-copy.js';
import { updateRequest, updateWithEdit } from './update-with-edit.js';

/** Opens a file of the skill as this layer makes it, and saves what was changed as an override. */
export async function editInEditor(target: OverrideTarget, name: string, options: SaveOptions): Promise<void> {
  const { place, location, layer } = target;
  const snapshot = takeSnapshot(place);
  const request = options.update ? updateRequest(location.name, options) : {};
  const skill = await converse((conversation) =>
    readSkillState(snapshot, location.name, new SourcePool(place, conversation), request),
  );
  const copy = new ScratchCopy(layerText(snapshot, openDraft(snapshot, location, layer, warn), skill, name));
  let isSaved = false;
  try {
    await (options.update ? updateWithEdit : finishEdit)(target, derivedFrom(copy.edit()), options);
    isSaved = !options.dryRun;
  } finally {
    copy.close(isSaved);
  }
}
