import { BmadError } from './errors.js';

export const MAX_PARSED_BYTES = 8 * 1024 * 1024;
export const MAX_NESTING = 64;
const MAX_SOURCE_FILES = 100_000;
export const MAX_SOURCE_BYTES = 2 * 1024 ** 3;

export function tooDeep(file: string, line?: number): BmadError {
  return new BmadError({
    code: 'too-deep',
    file,
    line,
    message: `values are nested more than ${MAX_NESTING} levels deep`,
    hint: 'Flatten the structure.',
  });
}

/** Refuses parsed data that later recursion could not walk. A YAML alias can even make it circular. */
export function checkNesting(value: unknown, file: string, depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_NESTING) throw tooDeep(file);
  for (const child of Object.values(value)) checkNesting(child, file, depth + 1);
}

/** Returns a function to call with each file's size; it throws once the source is over a limit. */
export function sourceMeter(source: string): (size: number) => void {
  let files = 0;
  let bytes = 0;
  return (size) => {
    files += 1;
    bytes += size;
    if (files <= MAX_SOURCE_FILES && bytes <= MAX_SOURCE_BYTES) return;
    throw new BmadError({
      code: 'source-too-large',
      message: `${source} is over the limit of ${files > MAX_SOURCE_FILES ? '100,000 files' : '2 GB'} for a source`,
      hint: 'Name the folder that holds the module, not a larger one around it.',
    });
  };
}
