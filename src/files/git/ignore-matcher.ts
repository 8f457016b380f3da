import type { Ignore, Options } from 'ignore';

/** An empty list of .gitignore rules. The library is loaded only where there are rules to read. */
export const ignoreMatcher = (options?: Options): Ignore => (require('ignore') as typeof import('ignore'))(options);
