// Front matter is nearly always a few "key: text" lines. The YAML library takes a millisecond for each such block,
// which is most of the time of reading a skill, so that one form is recognised here.

/** A letter first, so it is no number, and no character that YAML could take for anything but text. */
const BARE = /^(?!(?:true|false|null)$)[a-z](?:[^:#]|:(?=\S)|(?<=\S)#)*$/i;
const SINGLE_QUOTED = /^'((?:[^']|'')*)'$/;
const DOUBLE_QUOTED = /^"([^"\\]*)"$/;
const ENTRY = /^( {2})?([a-z][\w-]{0,63}):(?: (\S(?:.*\S)?))?$/i;
const MAX_LENGTH = 4096;

function textOf(value: string): string | undefined {
  if (BARE.test(value)) return value;
  return SINGLE_QUOTED.exec(value)?.[1]?.replaceAll("''", "'") ?? DOUBLE_QUOTED.exec(value)?.[1];
}

/** The data of YAML that holds only one-line texts and one level of maps. Nothing for any other, valid or not. */
export function readPlainYaml(yaml: string): Record<string, unknown> | undefined {
  if (yaml.length > MAX_LENGTH || /[^\P{C}\n]/u.test(yaml) || !yaml.endsWith('\n')) return undefined;
  const data: Record<string, unknown> = {};
  let openKey: string | undefined;
  for (const line of yaml.slice(0, -1).split('\n')) {
    const [, indent, key, value] = ENTRY.exec(line) ?? [];
    if (!key || !BARE.test(key) || (indent && !(openKey && value))) return undefined;
    if (indent) data[openKey as string] ??= {};
    const map = (indent ? data[openKey as string] : data) as Record<string, unknown>;
    const text = value ? textOf(value) : null;
    if (text === undefined || key in map) return undefined;
    map[key] = text;
    if (!indent) openKey = value ? undefined : key;
  }
  return data;
}
