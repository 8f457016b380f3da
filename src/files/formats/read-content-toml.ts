import type { Content } from '../content.js';
import { ignoreWarnings } from '../errors.js';
import { readText } from '../read-text.js';
import { parseToml, type TomlFile } from './read-toml.js';

/** The TOML that a planned file will hold, whether it is copied or generated. */
export function readContentToml({ from = '', text: generated }: Pick<Content, 'from' | 'text'>): TomlFile {
  const text = generated ?? (from && readText(from, ignoreWarnings));
  return { file: from, text, table: parseToml(text, from) };
}
