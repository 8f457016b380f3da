import path from 'node:path';
import { formatTomlValue } from '../../../files/formats/edit-toml.js';
import type { Table } from '../../../files/values.js';
import { fromPlain, toPlain, valueAt } from '../../../files/values.js';
import { editProjectFile } from '../../../project/edit-project-file.js';
import { deriveCode } from '../../../project/names.js';
import type { SourceEntry, Wishes } from '../../../project/wishes.js';
import { entryIn } from '../../../project/wishes.js';
import { parseSource } from '../../../sources/parse-source.js';
import { ifReadable } from '../installed/installed-definition.js';
import { parseProjectFile } from '../read-project-file.js';
import type { MarkedText, Sides } from './conflict-markers.js';
import { mapSides } from './conflict-markers.js';
import type { SharedRules } from './merge-shared-files.js';
import type { Decide, Settle } from './merge-values.js';
import { areTables, mergeSets, mergeTables } from './merge-values.js';

/** Without one of these keys, an entry takes all that its source has. */
const PICKS = ['modules', 'skills', 'tools'];

/** Two branches may have given one name to two sources. Theirs then gets the next free one. */
function withOwnNames({ base, ours, theirs }: Sides<Wishes>, file: string): Wishes {
  const identityOf = ({ from }: SourceEntry) => from && parseSource(from, path.dirname(path.dirname(file))).identity;
  const [old, our] = [new Map(Object.entries(base?.sources ?? {})), new Map(Object.entries(ours.sources ?? {}))];
  const entries = Object.entries(theirs.sources ?? {}).map(([name, entry]) => {
    const [one, other] = [identityOf(entryIn(ours, name)), identityOf(entryIn(theirs, name))];
    const isRival = !old.has(name) && one && other && one !== other;
    return [
      isRival ? deriveCode(name, (taken) => our.has(taken) || Object.hasOwn(theirs.sources ?? {}, taken)) : name,
      entry,
    ];
  });
  return { ...theirs, sources: theirs.sources && Object.fromEntries(entries) };
}

function mergeSaid(sides: Sides<Table>, decide: Decide): Table {
  const settle: Settle = (values, keys) => {
    const { ours, theirs } = values;
    const [top, name, key] = keys;
    const isEntry = top === 'sources' && keys.length === 2;
    // An entry that one side removed is gone, whatever the other did to it.
    if (isEntry && (!ours || !theirs)) return ours === false || theirs === false ? false : undefined;
    if (areTables(values)) {
      const merged = mergeTables(values, settle, keys);
      for (const pick of isEntry && !values.base ? PICKS : [])
        if (!valueAt(ours, [pick]) || !valueAt(theirs, [pick])) merged.delete(pick);
      return merged;
    }
    if (keys.length === 3 && PICKS.includes(key as string) && !(ours && theirs)) return undefined;
    if (Array.isArray(ours ?? theirs)) return mergeSets(mapSides(values, (list) => (list ?? []) as string[]));
    if (ours === undefined || theirs === undefined) return ours ?? theirs;
    const shown = { ours: formatTomlValue(ours), theirs: formatTomlValue(theirs) };
    const about =
      key === 'from'
        ? { subject: name as string, kind: 'revision' as const }
        : { subject: keys.join('.'), kind: 'other' as const };
    return { ours, theirs }[decide({ ...about, ...shown })];
  };
  return mergeTables(sides, settle);
}

/** `bmad.toml`. */
export function mergeProjectFile(texts: MarkedText & { file: string }, { decide }: SharedRules): string {
  const { file } = texts;
  const said = mapSides(texts, (text) => parseProjectFile(text, file).wishes);
  const tables = mapSides(
    { ...said, theirs: withOwnNames(said, file) },
    (wishes) => fromPlain(JSON.parse(JSON.stringify(wishes))) as Table,
  );
  const merged = toPlain(mergeSaid(tables, decide)) as Wishes;
  // With both sides' lines, both sides' comments stay.
  const both = ifReadable(() => parseProjectFile(texts.both, file));
  return editProjectFile(both?.text ?? texts.ours, merged);
}
