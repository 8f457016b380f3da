import { BmadError, type Diagnostic } from '../../files/errors.js';
import { formatTomlValue } from '../../files/formats/edit-toml.js';
import { startsWithPath } from '../../files/formats/locate-toml.js';
import { checkShared } from '../check/check-shared.js';
import { checkWithFacts } from '../check/check-with-facts.js';
import { type Explained, explainLayers } from '../layers/explain.js';
import { keyText } from '../layers/line-finder.js';
import { type OverrideDraft, resolveDraft } from './override-draft.js';

/** Mistakes that a later step may mend, such as creating the file, or that still change the merged result. */
const TOLERATED = ['fact-matches-nothing', 'menu-skill-missing', 'fixed-identity', 'full-copy'];

export interface DraftReview {
  /** The merged result of each key that the edit touches. */
  effect: Explained[];
  warnings: Diagnostic[];
}

async function mistakesOf(draft: OverrideDraft): Promise<Diagnostic[]> {
  const found: Diagnostic[] = [];
  await checkWithFacts(resolveDraft(draft), (mistake) => found.push(mistake));
  if (draft.own.sharedWith) checkShared(draft.own, undefined, (mistake) => found.push(mistake));
  return found;
}

const keyOf = ({ path }: Explained): string[] => path.filter((part) => typeof part === 'string');
const identity = (entry: Explained): string => `${keyText(keyOf(entry))} = ${formatTomlValue(entry.value)}`;

function entriesOnlyIn(draft: OverrideDraft, other: OverrideDraft): Explained[] {
  const known = new Set(explainLayers([other.own]).map(identity));
  return explainLayers([draft.own]).filter((entry) => !known.has(identity(entry)));
}

/** What an edit does. It throws if the edit brings in a mistake, so that none is ever written. */
export async function reviewDraft(before: OverrideDraft, after: OverrideDraft): Promise<DraftReview> {
  const known = new Set((await mistakesOf(before)).map(({ message }) => message));
  const warnings = await mistakesOf(after);
  const fresh = warnings.find(
    ({ file, code, message }) => file === after.own.file && !known.has(message) && !TOLERATED.includes(code),
  );
  if (fresh)
    throw new BmadError({ code: fresh.code, message: fresh.message, hint: `${fresh.hint} Nothing was written.` });

  const written = entriesOnlyIn(after, before);
  const touched = [...written, ...entriesOnlyIn(before, after)].map(keyOf);
  // The defaults of a shared file are those of many skills at once, and no skill has that result.
  const effect = explainLayers(after.own.sharedWith ? [after.own] : resolveDraft(after).layers).filter(({ path }) =>
    touched.some((key) => startsWithPath(path, key)),
  );
  for (const { path, file, line, layer, replaced } of effect) {
    const isWritten = written.some((entry) => startsWithPath(path, keyOf(entry)));
    if (!isWritten || !after.above.some((above) => above.file === file)) continue;
    if (!replaced.some((origin) => origin.file === after.own.file)) continue;
    const message = `the ${layer} layer sets ${keyText(path)} too, and wins for you`;
    warnings.push({ code: 'masked', file, line, message, hint: 'Delete it there to see the new value.' });
  }
  return { effect, warnings };
}
