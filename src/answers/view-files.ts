import type { Document } from 'yaml';
import { BmadError, type Warn } from '../files/errors.js';
import { formatYaml, YAML_OPTIONS, YAML_STYLE } from '../files/formats/format-yaml.js';
import { parseYamlMap, type YamlFile } from '../files/formats/read-yaml.js';
import { yamlLibrary } from '../files/formats/yaml-library.js';
import { fromPlain, isTable, type Table, tableAt, toPlain } from '../files/values.js';
import { TEAM_VIEW } from '../project/layout.js';
import { locate } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import { fingerprint, type View } from './views.js';

const HEADER = '# Generated from the TOML answers. `bmad update` takes over any value that you change here.\n';

export interface ViewFile {
  text: string;
  values: Table;
  yaml: YamlFile;
}

/** Returns a function that reads each view once. */
export function viewReader(snapshot: Snapshot, warn: Warn): (name: string) => ViewFile | undefined {
  const known = new Map<string, ViewFile | undefined>();
  function read(file: string): ViewFile | undefined {
    try {
      const text = snapshot.text(file, warn);
      if (text === undefined) return undefined;
      const yaml = parseYamlMap(text, file);
      return { text, values: fromPlain(yaml.data) as Table, yaml };
    } catch (cause) {
      if (!(cause instanceof BmadError)) throw cause;
      throw new BmadError(
        { ...cause.diagnostic, hint: `${cause.diagnostic.hint} Or delete the file: bmad writes it again.` },
        { cause },
      );
    }
  }
  return (name) => {
    if (!known.has(name)) known.set(name, read(locate(snapshot.place, name)));
    return known.get(name);
  };
}

/** The part of a file that a view stands for. At the root of the team view, a map is some module's section. */
export function valuesIn(present: ViewFile | undefined, { file, code, values }: View): Table {
  if (file !== TEAM_VIEW) return present?.values ?? new Map();
  if (code !== 'core') return tableAt(present?.values, [code as string]);
  return new Map([...(present?.values ?? [])].filter(([key, value]) => !isTable(value) || values.has(key)));
}

function editInPlace(document: Document, present: Table, wanted: Table, keys: string[] = []): void {
  for (const key of present.keys()) if (!wanted.has(key)) document.deleteIn([...keys, key]);
  for (const [key, value] of wanted) {
    const old = present.get(key);
    if (fingerprint(old) === fingerprint(value)) continue;
    if (isTable(old) && isTable(value) && yamlLibrary().isMap(document.getIn([...keys, key])))
      editInPlace(document, old, value, [...keys, key]);
    else document.setIn([...keys, key], document.createNode(toPlain(value)));
  }
}

/** As with the answer files: written anew if it looks as we wrote it, else edited in place with its comments kept. */
export function formatView(present: ViewFile | undefined, wanted: Table | undefined) {
  const format = (values: Table) => HEADER + formatYaml(toPlain(values));
  if (!present) return { from: undefined, to: wanted && format(wanted) };
  const from = present.text;
  if (wanted && fingerprint(wanted) === fingerprint(present.values)) return { from, to: from };
  const isPlain = from === format(present.values);
  if (!wanted) return { from, to: undefined, backup: !isPlain };
  if (isPlain || !yamlLibrary().isMap(present.yaml.document.contents))
    return { from, to: format(wanted), backup: !isPlain && from.includes('#') };
  const document = present.yaml.document.clone();
  document.setSchema('1.2', { ...YAML_OPTIONS, merge: true });
  editInPlace(document, present.values, wanted);
  const to = document.toString(YAML_STYLE);
  return { from, to: to === present.yaml.document.toString(YAML_STYLE) ? from : to };
}
