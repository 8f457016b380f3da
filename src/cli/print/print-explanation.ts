import path from 'node:path';
import { formatTomlValue } from '../../files/formats/edit-toml.js';
import { fromPlain, isTable, type Table, type Value } from '../../files/values.js';
import type { Explained, LayerValue } from '../../overrides/layers/explain.js';
import type { LayerFile } from '../../overrides/layers/layers.js';
import { keyText } from '../../overrides/layers/line-finder.js';
import { BMAD, SHARED_OVERRIDES } from '../../project/layout.js';
import { displayPath, print, printTable, printValue, style } from '../output.js';

/** Such as `team`, `module acme`, `baseline house` and `team _shared/rules`. */
function layerLabel({ layer, file, package: folder }: LayerFile): string {
  const parts = file.split(path.sep);
  const owner = parts[parts.indexOf('custom', parts.lastIndexOf(BMAD)) - 1];
  const name = layer === 'module' ? owner : layer === 'baseline' ? owner?.replace(/^\d+-/, '') : undefined;
  const shared = parts.at(-2) === SHARED_OVERRIDES && `${SHARED_OVERRIDES}/${path.basename(file, '.toml')}`;
  return [layer, folder ? path.basename(folder) : name, shared].filter(Boolean).join(' ');
}

function originJson({ value, layer, file, line }: LayerValue): Table {
  return new Map<string, Value>([
    ['value', value],
    ['layer', layer],
    ['file', file],
    ['line', BigInt(line ?? 1)],
  ]);
}

export function explanationJson(entries: Explained[]): Value {
  return entries.map(
    (entry) =>
      new Map<string, Value>([
        ['key', keyText(entry.path)],
        ['path', fromPlain(entry.path)],
        ...originJson(entry),
        ['replaced', entry.replaced.map(originJson)],
        ...(entry.notApplied ? [['notApplied', entry.notApplied] as const] : []),
      ]),
  );
}

/** A table, such as a menu item, takes a line for each key. */
function valueLines(value: Value): string[] {
  if (!isTable(value) || !value.size) return [formatTomlValue(value)];
  return [...value].map(([key, item], index) => `${index ? '  ' : ''}${key} = ${formatTomlValue(item)}`);
}

function shorten(text: string, width: number): string {
  const characters = [...text];
  return characters.length > width ? `${characters.slice(0, width - 1).join('')}…` : text;
}

/** Each key on a line, and below it the layer and line of each value. `whole` keeps long values uncut on a terminal. */
export function printExplained(entries: Explained[], whole = false): void {
  const place = (origin: LayerValue) => `${layerLabel(origin)}:${origin.line}`;
  const origins = entries.flatMap((entry) => [entry, ...entry.replaced]);
  const width = origins.reduce((widest, origin) => Math.max(widest, place(origin).length), 0);
  const room = (!whole && process.stdout.columns ? Math.max(40, process.stdout.columns) : Infinity) - width - 5;
  const lines: string[] = [];
  let heading: string | undefined;
  for (const entry of entries) {
    const key = keyText(entry.path.filter((part) => typeof part === 'string'));
    if (key !== heading) lines.push(style('bold', key));
    heading = key;
    const colour = entry.layer === 'defaults' || entry.layer === 'team-answers' ? 'dim' : 'green';
    for (const [index, text] of valueLines(entry.value).entries()) {
      lines.push(`  ${style(colour, (index ? '' : place(entry)).padEnd(width))}  ${shorten(text, room)}`);
    }
    if (entry.notApplied) lines.push(`  ${' '.repeat(width)}  ${style('red', `not applied: ${entry.notApplied}`)}`);
    for (const old of entry.replaced.toReversed()) {
      const text = shorten(`replaces ${place(old)} ${formatTomlValue(old.value)}`, room);
      lines.push(`  ${' '.repeat(width)}  ${style('dim', text)}`);
    }
  }
  if (lines.length) print(lines.join('\n'));
}

function printLayers(layers: readonly LayerFile[]): void {
  print('Layers, of which later ones win:');
  printTable(
    layers.map((layer) => [layerLabel(layer), displayPath(layer.file)]),
    '  ',
  );
  print();
}

export function printExplanation(
  layers: readonly LayerFile[],
  entries: Explained[],
  { json = false, whole = false },
): void {
  if (json) {
    const report = new Map([
      ['layers', fromPlain(layers.map(({ layer, file }) => ({ layer, file })))],
      ['values', explanationJson(entries)],
    ]);
    printValue(report);
  } else {
    printLayers(layers);
    printExplained(entries, whole);
  }
}
