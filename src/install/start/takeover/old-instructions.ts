import type { Plan } from '../../../change/make-plan.js';
import { type Diagnostic, ignoreWarnings } from '../../../files/errors.js';
import { isFile, listFilesBelow } from '../../../files/probe.js';
import { lineAt, readText } from '../../../files/read-text.js';
import { BMAD, isBelow, isLocalName, OLD_MEMORY } from '../../../project/layout.js';
import { locate, type Place } from '../../../project/place.js';

const INSTRUCTIONS = '.github/copilot-instructions.md';
const BLOCK = /<!-- BMAD:START -->[\s\S]*?(?:<!-- BMAD:END -->|$)/;
const PATH = new RegExp(`${BMAD}(?:/[\\w.-]*\\w)+`, 'g');

/** Whether a file or a folder is there once a plan is applied. */
export function staysAfter({ changes }: Plan, place: Place, name: string): boolean {
  const file = locate(place, name);
  const files = new Set(isFile(file) ? [name] : listFilesBelow(file).map((inner) => `${name}/${inner}`));
  for (const change of changes.filter((one) => isBelow(name, one.name))) {
    if (change.content) files.add(change.name);
    else files.delete(change.name);
  }
  return files.size > 0;
}

/**
 * bmad-method 6.0 wrote a block into Copilot's instructions, which lists its files. The rest of that file is the team's,
 * and they may have edited the block, so it is named and left alone.
 */
export function checkOldInstructions(place: Place, exists: (name: string) => boolean): Diagnostic[] {
  const file = locate(place, INSTRUCTIONS);
  const text = isFile(file) ? readText(file, ignoreWarnings) : '';
  const block = BLOCK.exec(text);
  const named = [...new Set(block?.[0].match(PATH))];
  // Git-ignored files and an empty memory folder are absent from any fresh clone.
  const gone = named.filter((name) => !isLocalName(name) && name !== OLD_MEMORY && !exists(name));
  if (!block || !gone.length) return [];
  return [
    {
      code: 'old-instructions',
      file,
      line: lineAt(text, block.index),
      message: `the BMAD:START block sends Copilot to files that are gone, such as ${gone[0]}`,
      hint: 'Delete it, from <!-- BMAD:START --> to <!-- BMAD:END -->. Copilot finds the skills without it.',
    },
  ];
}
