import type { Warn } from '../files/errors.js';
import { parseJson } from '../files/formats/read-json.js';
import { readText } from '../files/read-text.js';
import { isRecord } from '../files/values.js';
import type { SourceFolder } from '../modules/source-folder.js';

/** The version in a source's package.json, if it has one. */
export function packageVersion(root: SourceFolder, warn: Warn): string | undefined {
  const file = root.file('package.json');
  const data = file && parseJson(readText(file, warn), file);
  return isRecord(data) && typeof data.version === 'string' ? data.version : undefined;
}
