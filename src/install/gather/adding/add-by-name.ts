import { isOutOfReach, namesOf } from '../../../sources/find-module.js';
import { BUNDLED } from '../../../sources/kinds/bundled.js';
import type { OpenSource } from '../../../sources/open-source.js';
import { parseSource } from '../../../sources/parse-source.js';
import { SHORT_CODES } from '../../../sources/short-codes.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import { isCore } from '../core-rules.js';
import type { Selection } from '../selection.js';
import { partsOf } from '../selection.js';
import { placeModule } from './place-module.js';

/** The sources in use, core's first, and then ours. They are opened only as far as the search goes. */
export async function* knownSources(
  selection: Selection,
  refresh: boolean,
  pool: SourcePool,
): AsyncGenerator<OpenSource> {
  for (const { source, channel, locked, offer } of [...selection.values()].flatMap(partsOf)) {
    try {
      const wanted = { channel, locked: refresh && !locked?.pinned ? undefined : locked };
      if (source) yield offer?.from ?? (await pool.open(source, wanted));
    } catch (error) {
      if (!isOutOfReach(error)) throw error;
    }
  }
  yield await pool.open(BUNDLED);
}

/** Adds the module of this name, wherever it is to be found. Otherwise returns the names that there are. */
export async function addByName(
  selection: Selection,
  name: string,
  refresh: boolean,
  pool: SourcePool,
  { isSpare = false } = {},
): Promise<string[] | undefined> {
  const known = [...SHORT_CODES.keys()];
  for await (const from of knownSources(selection, refresh, pool)) {
    const found = from.modules.find((module) => namesOf(module).includes(name));
    if (found) {
      const global = from.modules.filter(
        ({ definition, extension }) => definition.global && !extension && !selection.has(definition.code),
      );
      for (const module of [...global, found])
        placeModule(selection, from, module, {
          isSpare: isSpare && (module === found || isCore(module.definition.code)),
        });
      return undefined;
    }
    known.push(...from.modules.flatMap(namesOf));
  }
  const short = SHORT_CODES.get(name);
  if (!short) return known;
  selection.set(name, {
    code: name,
    base: { source: parseSource(short.source, ''), channel: 'stable', isSpare },
    extensions: [],
  });
  return undefined;
}
