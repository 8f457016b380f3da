// The committed files that bmad shares with the user. Each function gives one text from the two sides of a conflict.
import { formatView } from '../../../answers/view-files.js';
import { fingerprint } from '../../../answers/views.js';
import { parseHelpTable } from '../../../catalog/read-help-rows.js';
import { BmadError } from '../../../files/errors.js';
import { formatCsv } from '../../../files/formats/csv.js';
import { formatToml, formatTomlValue, reconcileToml } from '../../../files/formats/edit-toml.js';
import { parseJson } from '../../../files/formats/read-json.js';
import { parseToml } from '../../../files/formats/read-toml.js';
import { parseYamlMap } from '../../../files/formats/read-yaml.js';
import { fromPlain, type Table, toPlain, type Value } from '../../../files/values.js';
import { formatRecord } from '../../../project/formats.js';
import type { LockedModule } from '../../../project/lock/lock.js';
import { type MarkedText, mapSides, type Side, type Sides } from './conflict-markers.js';
import { areTables, type Decide, mergeSets, mergeTables, type Settle, sidesAt } from './merge-values.js';

type Texts = MarkedText & { file: string };

export interface SharedRules {
  decide: Decide;
  /** Each module as either side's lock has it. */
  recorded: readonly LockedModule[];
}

function ask(decide: Decide, subject: string, kind: 'answer' | 'other', { ours, theirs }: Sides<Value>): Side {
  return decide({ subject, kind, ours: formatTomlValue(ours), theirs: formatTomlValue(theirs) });
}

/** Whether two values differ only because they were made from two others, as a folder below the output folder is. */
function follows({ ours, theirs }: Sides<Value>, leader: Sides<Value>): boolean {
  if (typeof ours !== 'string' || typeof leader.ours !== 'string' || typeof leader.theirs !== 'string') return false;
  return ours.startsWith(`${leader.ours}/`) && theirs === leader.theirs + ours.slice(leader.ours.length);
}

function mergeAnswerTables(sides: Sides<Table>, { decide, recorded }: SharedRules): Table {
  const decided: { values: Sides<Value>; side: Side }[] = [];
  const settle: Settle = (values, keys) => {
    const { ours, theirs } = values;
    const [top, name = ''] = keys;
    if (keys.length === 2 && top === 'agents') {
      const isGenerated = (table?: Value) =>
        table && recorded.some(({ agents }) => agents[name] === fingerprint(table));
      if (isGenerated(theirs)) return ours;
      if (isGenerated(ours)) return theirs;
    }
    // A changed answer outlives the removal of its question here. The install then names it and saves it.
    if (areTables(values)) return mergeTables(values, settle, keys);
    if (ours === undefined || theirs === undefined) return ours ?? theirs;
    const both = { ours, theirs };
    const isAnswer = (top === 'core' && keys.length === 2) || (top === 'modules' && keys.length === 3);
    const side =
      decided.find((leader) => follows(both, leader.values))?.side ??
      ask(decide, (isAnswer ? keys.slice(-2) : keys).join('.'), isAnswer ? 'answer' : 'other', both);
    decided.push({ values: both, side });
    return both[side];
  };
  return mergeTables(sides, settle);
}

/** `config.toml`. */
export function mergeAnswers(texts: Texts, rules: SharedRules): string {
  const tables = mapSides(texts, (text) => parseToml(text, texts.file));
  const merged = mergeAnswerTables(tables, rules);
  const [ourHeader, theirHeader] = (['ours', 'theirs'] as const).map((side) => {
    const body = formatToml(tables[side]);
    return texts[side].endsWith(body) ? texts[side].slice(0, texts[side].length - body.length) : undefined;
  });
  if (ourHeader !== undefined && ourHeader === theirHeader) return ourHeader + formatToml(merged);
  try {
    // With both sides' lines, both sides' comments stay.
    return reconcileToml(texts.both, parseToml(texts.both, texts.file), merged);
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    const side = theirHeader === undefined && ourHeader !== undefined ? 'theirs' : 'ours';
    return reconcileToml(texts[side], tables[side], merged);
  }
}

/** `config.yaml`. For a value of ours either side will do: the lock takes that side's record, so it is no edit. */
export function mergeView(texts: Texts, { decide, recorded }: SharedRules): string {
  const views = mapSides(texts, (text) => {
    const yaml = parseYamlMap(text, texts.file);
    return { text, yaml, values: fromPlain(yaml.data) as Table };
  });
  const settle: Settle = (values, keys) => {
    const { ours, theirs } = values;
    const isModule = recorded.some(({ code }) => code === keys[0]);
    const isOneSided = ours === undefined || theirs === undefined;
    // The section of a module that one side removed.
    if (isModule && isOneSided && keys.length === 1) return undefined;
    if (areTables(values)) return mergeTables(values, settle, keys);
    if (isOneSided) return ours ?? theirs;
    const isGenerated = keys.length === 1 || isModule;
    return isGenerated ? ours : values[ask(decide, keys.join('.'), 'other', { ours, theirs })];
  };
  const merged = mergeTables(
    mapSides(views, ({ values }) => values),
    settle,
  );
  return formatView(views.ours, merged).to as string;
}

/** `module-help.csv`. A row that both sides changed is kept twice, and the install writes those of its modules anew. */
export function mergeHelpTable(texts: Texts): string {
  const { ours, theirs } = mapSides(texts, (text) => parseHelpTable(text, texts.file));
  const rows = mapSides(texts, (text) =>
    text.trim() ? parseHelpTable(text, texts.file).rows.map(({ cells }) => JSON.stringify(cells)) : [],
  );
  const cells = mergeSets(rows).map((row): string[] => JSON.parse(row));
  return (ours.preamble || theirs.preamble) + formatCsv([ours.header, ...cells], ours.delimiter);
}

/** `registered.json`. Its `data` is a module.yaml, which is taken whole, together with what was made from it. */
export function mergeRegistration(texts: Texts, { decide }: SharedRules): string {
  const sides = mapSides(texts, (text) => fromPlain(parseJson(text, texts.file)));
  const settle: Settle = (values, keys) => {
    if (keys[0] !== 'teamView') return values[side];
    return areTables(values) ? mergeTables(values, settle, keys) : (values.ours ?? values.theirs);
  };
  const data = mapSides(sidesAt(sides, 'data'), (table) => fingerprint(table));
  const describe = (of: Side) =>
    `version ${formatTomlValue(sidesAt(sidesAt(sides, 'data'), 'module_version')[of] ?? '?')}`;
  const code = String(sidesAt(sides, 'code').ours);
  let side: Side = data.ours === data.base ? 'theirs' : 'ours';
  if (new Set([data.base, data.ours, data.theirs]).size === 3)
    side = decide({
      subject: `the registered module ${code}`,
      kind: 'other',
      ours: describe('ours'),
      theirs: describe('theirs'),
    });
  const records = mapSides(texts, (text) => JSON.parse(text));
  // The parsed JSON keeps a null that a table cannot hold.
  return formatRecord({ ...(toPlain(mergeTables(sides, settle)) as object), data: records[side].data });
}

/** `.gitignore` and `.gitattributes`. */
export function mergeLines(texts: Texts): string {
  const kept = new Set(mergeSets(mapSides(texts, (text) => text.split('\n'))));
  const isRule = (line: string) => line.trim() !== '';
  return texts.both
    .split('\n')
    .filter((line) => !isRule(line) || kept.delete(line))
    .join('\n');
}
