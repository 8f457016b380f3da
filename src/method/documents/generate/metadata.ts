import { BmadError, ignoreWarnings } from '../../../files/errors.js';
import { parseJson } from '../../../files/formats/read-json.js';
import { readTextIfPresent } from '../../../files/read-text.js';
import { isRecord } from '../../../files/values.js';
import { writeFileAtomically } from '../../../files/write-file.js';
import type { Bounds } from '../template/template.js';

export interface SlotRecord {
  id: string;
  batch: number;
  bounds: Bounds | null;
  /** Of the last reply, in characters. */
  length: number;
  tries: number;
  time_ms: number;
  status: 'filled' | 'skipped' | 'failed';
}

export interface Metadata {
  metadata_format: 1;
  document: string;
  template: string;
  status: 'finished' | 'failed';
  time_ms: number;
  slots: SlotRecord[];
}

/** What an earlier, failed run wrote for this document. A file of that name that bmad did not write is refused. */
export function earlierRun(file: string, document: string): Pick<Metadata, 'slots' | 'time_ms'> | undefined {
  const text = readTextIfPresent(file, ignoreWarnings);
  if (text === undefined) return undefined;
  const data = text.includes('"metadata_format"') ? parseJson(text, file, 'Delete this file.') : undefined;
  if (!isRecord(data) || data.metadata_format !== 1 || !Array.isArray(data.slots)) {
    const message = 'this file exists, and `bmad doc generate` did not write it';
    throw new BmadError({ code: 'exists', file, message, hint: 'Name another with --metadata.' });
  }
  if (data.document !== document || data.status !== 'failed') return undefined;
  return {
    slots: data.slots.filter((slot) => isRecord(slot) && slot.status !== 'failed'),
    time_ms: Number(data.time_ms) || 0,
  };
}

export function writeMetadata(file: string, metadata: Metadata): void {
  writeFileAtomically(file, `${JSON.stringify(metadata, null, 2)}\n`);
}
