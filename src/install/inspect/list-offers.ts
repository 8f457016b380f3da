import type { Definition } from '../../modules/module.js';
import { parseSource } from '../../sources/parse-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { knownSources } from '../gather/adding/add-by-name.js';
import { fromLock } from '../gather/selection.js';
import { readInstalled } from '../start/find-start.js';
import type { Request } from '../start/request.js';

export interface NamedOffer {
  /** What `--modules` takes: a code, or an extension's name. */
  name: string;
  definition: Definition;
}

/** The modules in the sources that a request names, in those in use, and in ours. The first of each name counts. */
export async function listOffers(request: Request, pool: SourcePool): Promise<NamedOffer[]> {
  const { lock } = (await readInstalled(pool)).records;
  const selection = new Map(lock?.modules.map((module) => [module.code, fromLock(module, pool.place.root)]));
  const sources = [];
  for (const text of request.sources ?? [])
    sources.push(await pool.open(parseSource(text, request.cwd ?? process.cwd()), request));
  for await (const from of knownSources(selection, request.refresh ?? false, pool)) sources.push(from);
  const offers = sources.flatMap(({ modules }) =>
    modules.map(({ extension, definition }) => ({ name: extension ?? definition.code, definition })),
  );
  return offers.filter(({ name }, index) => offers.findIndex((offer) => offer.name === name) === index);
}
