import { BmadError } from '../../../files/errors.js';
import type { SourceEntry } from '../../../project/wishes.js';
import type { RewrittenEntry } from '../../intent/intent.js';

/** A fault of an entry is one of the project file, and not of the command line. */
export function atEntry(error: unknown, entry: RewrittenEntry | undefined, key: keyof SourceEntry): unknown {
  if (!entry || !(error instanceof BmadError) || error.code === 'cancelled') return error;
  const { file, hint = '' } = error.diagnostic;
  if (file && error.code !== 'source-missing') return error;
  const message = file ? `${error.message}: ${file}` : error.message;
  return new BmadError({ ...error.diagnostic, ...entry.placeOf(key), message, hint }, { cause: error });
}
