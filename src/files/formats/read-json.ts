import { BmadError } from '../errors.js';
import { checkNesting } from '../limits.js';
import { lineAt, refuseConflictMarkers } from '../read-text.js';

export function parseJson(
  text: string,
  file: string,
  hint = 'Mend the JSON: look for a missing quote or a stray comma.',
): unknown {
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (cause) {
    refuseConflictMarkers(text, file);
    const reason = (cause as Error).message;
    const position = /position (\d+)/.exec(reason)?.[1];
    const line = position ? lineAt(text, Number(position)) : undefined;
    const message = `invalid JSON: ${reason.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '')}`;
    throw new BmadError({ code: 'bad-json', file, line, message, hint }, { cause });
  }
  checkNesting(data, file);
  return data;
}
