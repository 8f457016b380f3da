import type { Entry, EntryRecord } from '../../change/entries/entry.js';
import type { Wanted } from '../../change/wanted.js';
import type { Content } from '../../files/content.js';
import type { Diagnostic, Warn } from '../../files/errors.js';
import type { Files } from '../../modules/module.js';
import type { PluginRecord } from '../../project/lock/plugin-record.js';
import type { Gathered } from '../gather/gather.js';
import type { Intent } from '../intent/intent.js';
import type { Start } from '../start/find-start.js';

/** All that the producers are handed. They know the project only through the snapshot of `start`. */
export interface OutputInput {
  start: Pick<Start, 'snapshot' | 'records' | 'takeover' | 'takenOver' | 'projectFile' | 'team'>;
  intent: Intent;
  gathered: Gathered;
  warn: Warn;
}

/** A file that comes from a module. The lock and the manifests list it. */
export interface SourceFile {
  name: string;
  module: string;
  content: Content;
}

export interface Output {
  owned?: SourceFile[];
  /** Files that are generated, or shared with the user. */
  other?: Wanted;
  /** What is wanted inside the tools' settings. A later producer writes them, and gives the `record` of that. */
  entries?: Entry[];
  record?: EntryRecord;
  /** By the module's code. */
  plugins?: ReadonlyMap<string, PluginRecord>;
  notes?: Diagnostic[];
}

/** What the producers have made so far. `wanted` holds the owned files too. */
export interface Produced {
  readonly owned: readonly SourceFile[];
  readonly wanted: Wanted;
  readonly entries: readonly Entry[];
  readonly record: EntryRecord;
  readonly plugins: ReadonlyMap<string, PluginRecord>;
  readonly notes: readonly Diagnostic[];
}

/** Makes one kind of output. It changes nothing that it is handed. */
export type Producer = (input: OutputInput, earlier: Produced) => Output;

const NOTHING: Produced = { owned: [], wanted: new Map(), entries: [], record: {}, plugins: new Map(), notes: [] };

/** Runs producers in order. Of two that want one file, the later has its way. */
export function produce(producers: readonly Producer[], input: OutputInput, earlier?: Produced): Produced {
  const sum = { ...NOTHING, ...earlier, wanted: new Map(earlier?.wanted) };
  for (const producer of producers) {
    const { owned = [], other = [], entries = [], record, plugins = [], notes = [] } = producer(input, sum);
    for (const { name, content } of owned) sum.wanted.set(name, { kind: 'owned', content });
    for (const [name, file] of other) sum.wanted.set(name, file);
    sum.owned = sum.owned.concat(owned);
    sum.entries = sum.entries.concat(entries);
    sum.record = { ...sum.record, ...record };
    sum.plugins = new Map([...sum.plugins, ...plugins]);
    sum.notes = sum.notes.concat(notes);
  }
  return sum;
}

export const filesBelow = (folder: string, module: string, files: Files): SourceFile[] =>
  [...files].map(([name, content]) => ({ name: `${folder}/${name}`, module, content }));
