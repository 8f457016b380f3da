import type { Content } from '../files/content.js';
import { ignoreWarnings } from '../files/errors.js';
import { readText } from '../files/read-text.js';
import { parseToml, type TomlFile } from '../files/read-toml.js';

/** The TOML that a planned file will hold, whether it is copied or generated. */
export function readContentToml({ from = '', text: generated }: Pick<Content, 'from' | 'text'>): TomlFile {
  const text = generated ?? (from && readText(from, ignoreWarnings));
  return { file: from, text, table: parseToml(text, from) };
}
