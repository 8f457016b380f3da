// The query of a download's URL may say what to fetch, and may hold a token under any name. So the lock gets only the
// parameters that are known to do the first.
import type { Warn } from '../files/errors.js';
import { seriesOf, withoutCredentials } from './address.js';

const CHOOSES_CONTENT = /^(path|file|filename|name|job)(=|$)/i;
const CHOOSES_VERSION = /^(sha|ref|ref_type|tag|rev|v|version|versionId|generation)(=|$)/i;
const CHOOSES_FORM = /^(format|download|dl|raw|inline)(=|$)/i;
/** A value with other signs may hold a further parameter, or a whole URL. */
const PLAIN = /^\w+(=([\w.+/-]|%2[0bf])*)?$/i;

const parametersOf = (url: string): string[] => /\?([^#]*)/.exec(url)?.[1]?.split('&').filter(Boolean) ?? [];
const asQuery = (parameters: string[]): string => (parameters.length ? `?${parameters.join('&')}` : '');
const isRecorded = (parameter: string): boolean =>
  PLAIN.test(parameter) && [CHOOSES_CONTENT, CHOOSES_VERSION, CHOOSES_FORM].some((names) => names.test(parameter));

/** The URL as the lock holds it. */
export const recordedUrl = (url: string): string =>
  withoutCredentials(url.replace(/\?.*/, '')) + asQuery(parametersOf(url).filter(isRecorded));

/** The part of the query that makes it another source, and not just another version. */
export const identifyingQuery = (url: string): string =>
  asQuery(
    parametersOf(url)
      .filter((parameter) => isRecorded(parameter) && CHOOSES_CONTENT.test(parameter))
      .map(seriesOf)
      .sort(),
  );

export function warnOfUnrecorded(url: string, warn: Warn): void {
  const unrecorded = parametersOf(url).filter((parameter) => !isRecorded(parameter));
  if (!unrecorded.length) return;
  // A parameter with no value may be the secret itself, and base64 may end in `=`.
  const names = unrecorded.map((parameter) => `${/^[\w-]+=(?=[^=])/.exec(parameter)?.[0] ?? ''}…`);
  warn({
    code: 'query-not-recorded',
    message: `"${names.join('&')}" in the URL may be a secret, so updates and teammates will ask for ${recordedUrl(url)}`,
    hint: 'If that gives something else or nothing, keep the download in the repository and add that file.',
  });
}
