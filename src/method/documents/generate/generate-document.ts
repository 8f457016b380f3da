import path from 'node:path';
import { BmadError } from '../../../files/errors.js';
import { readText } from '../../../files/read-text.js';
import type { Draft } from '../draft/draft-file.js';
import { finishDraft, openDraft } from '../edit-draft.js';
import { locateTemplate } from '../load-template.js';
import { createDraft, holdsDraft, planDraft, type StartRequest } from '../start-draft.js';
import type { Problem } from '../template/template.js';
import { storedPath, type Workspace } from '../workspace.js';
import { fillByModel, type ModelRun } from './fill-by-model.js';
import { earlierRun, type Metadata, writeMetadata } from './metadata.js';

export interface GenerateRequest extends StartRequest, Omit<ModelRun, 'file' | 'background' | 'workspace'> {
  prompt?: string;
  metadata?: string;
}

/** `template` may be a draft itself. A draft of the same template at the output path is gone on with. */
function chooseDraft(request: StartRequest, workspace: Workspace): { draft: Draft; isNew: boolean } {
  const given = locateTemplate(request.template, workspace);
  if (holdsDraft(given)) return { draft: openDraft(given, workspace.warn).draft, isNew: false };
  const planned = planDraft(request, workspace);
  const present = holdsDraft(planned.file) ? openDraft(planned.file, workspace.warn).draft : undefined;
  if (!present) return { draft: planned, isNew: true };
  const isSame = ([name]: [string, unknown]) =>
    JSON.stringify(planned.variables.get(name)) === JSON.stringify(present.variables.get(name));
  if (present.origin.text === planned.origin.text && [...request.vars].every(isSame))
    return { draft: present, isNew: false };
  throw new BmadError({
    code: 'draft-exists',
    file: planned.file,
    message: 'this draft was started from another template, or with other variables',
    hint: 'To go on with it, give the draft in place of the template. To start afresh, delete it or choose another --out.',
  });
}

/** The whole loop, unattended. */
export async function generateDocument(
  request: GenerateRequest,
  workspace: Workspace,
): Promise<{ file: string; metadata: string; problems: Problem[] }> {
  const { draft, isNew } = chooseDraft(request, workspace);
  const { file } = draft;
  const document = storedPath(file, workspace);
  const metadata = request.metadata ?? path.join(path.dirname(file), 'metadata.json');
  if (metadata === file)
    throw new BmadError({
      code: 'exists',
      file,
      message: 'the document and its metadata would be one file',
      hint: 'Name another with --metadata.',
    });
  const earlier = earlierRun(metadata, document);
  const inputs = draft.inputs.map((name) => ({
    name,
    text: readText(path.resolve(workspace.root, name), workspace.warn),
  }));
  if (isNew) await createDraft(draft);

  const { slots = [], time_ms = 0 } = (!isNew && earlier) || {};
  const started = Date.now();
  let status: Metadata['status'] = 'failed';
  const save = () =>
    writeMetadata(metadata, {
      metadata_format: 1,
      document,
      template: draft.template.id,
      status,
      time_ms: time_ms + Date.now() - started,
      slots,
    });
  const onSlot: ModelRun['onSlot'] = (record, remaining) => {
    slots.push(record);
    save();
    request.onSlot(record, remaining);
  };
  try {
    await fillByModel({ ...request, file, workspace, background: { request: request.prompt, inputs }, onSlot });
    const { problems } = await finishDraft(file, workspace.warn);
    if (!problems.some(({ level }) => level === 'error')) status = 'finished';
    return { file, metadata, problems };
  } catch (cause) {
    if (!(cause instanceof BmadError)) throw cause;
    const hint = `${cause.code === 'out-of-bounds' ? 'Raise --retries, or fill it by hand.' : cause.diagnostic.hint} The draft is kept, and the same command goes on with it.`;
    throw new BmadError({ file, ...cause.diagnostic, hint }, { cause });
  } finally {
    save();
  }
}
