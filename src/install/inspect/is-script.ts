import { closeSync, openSync, readSync } from 'node:fs';
import type { Content } from '../../files/content.js';

const CODE =
  /\.([cm]?[jt]sx?|py[cw]?|(ba|z|k|fi)?sh|ps[dm]?1|bat|cmd|vbs|rb|pl|php|lua|r|go|rs|swift|java|kts?|cs|applescript|scpt|exe|dll|so|dylib|jar|wasm)$/i;
/** Files from which a build or package tool runs commands. */
const RECIPE = /(^|\/)(package\.json|makefile|justfile|dockerfile|requirements[\w.-]*\.txt|pyproject\.toml)$/i;

function startsWithShebang({ from, text }: Content): boolean {
  if (from === undefined) return text?.startsWith('#!') ?? false;
  const start = Buffer.alloc(2);
  const descriptor = openSync(from, 'r');
  try {
    readSync(descriptor, start);
    return start.toString() === '#!';
  } finally {
    closeSync(descriptor);
  }
}

/** Whether a file is a program, by its name, its run bit or its first line. */
export function isScript(name: string, content: Content): boolean {
  if (/\.md$/i.test(name)) return false;
  return CODE.test(name) || RECIPE.test(name) || content.executable || startsWithShebang(content);
}
