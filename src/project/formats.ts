import { BmadError } from '../files/errors.js';
import { parseJson } from '../files/formats/read-json.js';
import { isRecord } from '../files/values.js';

/** The version in which each of our records is written. To raise one, keep reading the versions before it. */
export const FORMATS = {
  lock: 3,
  project: 1,
  receipt: 1,
  userLock: 1,
  journal: 1,
  bases: 1,
  index: 1,
  views: 1,
  registration: 1,
} as const;

export function formatRecord(record: object): string {
  return `${JSON.stringify(record, null, 2)}\n`;
}

/** Parses one of our JSON records, and refuses one that a later release wrote in a later format. */
export function parseRecord(kind: keyof typeof FORMATS, text: string, file: string, hint: string): unknown {
  const data = parseJson(text, file, hint);
  if (!isRecord(data) || typeof data.format !== 'number' || data.format <= FORMATS[kind]) return data;
  throw new BmadError({
    code: 'newer-format',
    file,
    message: `this file has format ${data.format}, and this bmad reads format ${FORMATS[kind]}`,
    hint: `Use ${typeof data.bmad === 'string' ? `bmad ${data.bmad} or later` : 'the newer bmad that wrote it'}.`,
  });
}
