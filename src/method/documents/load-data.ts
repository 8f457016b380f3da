import path from 'node:path';
import { BmadError } from '../../files/errors.js';
import { columnName, parseCsv } from '../../files/formats/csv.js';
import { parseJson } from '../../files/formats/read-json.js';
import { parseYaml } from '../../files/formats/read-yaml.js';
import { isInside } from '../../files/paths.js';
import { isFile, realPath } from '../../files/probe.js';
import { readText } from '../../files/read-text.js';
import type { DataFile, Template } from './template/template.js';
import { expandPath, type Workspace } from './workspace.js';

/** The header is the first line with two cells, whatever they are called. */
function parseRecords(text: string, file: string): unknown {
  const lines = text.split('\n');
  const first = lines.find(
    (line) => !/^"?sep=/i.test(line) && line.split(/[,;\t]/).filter((cell) => cell.trim()).length > 1,
  );
  if (!first) {
    const [name = '', ...cells] = lines.map((line) => line.trim()).filter(Boolean);
    return cells.map((cell) => ({ [name]: cell }));
  }
  const { header, rows } = parseCsv(text, file, first.split(/[,;\t]/).map(columnName));
  return rows.map(({ cells }) => Object.fromEntries(header.map((name, index) => [name, cells[index] ?? ''])));
}

function parseData(text: string, file: string): unknown {
  if (/\.json$/i.test(file)) return parseJson(text, file);
  if (/\.ya?ml$/i.test(file)) return parseYaml(text, file).data;
  return /\.[ct]sv$/i.test(file) ? parseRecords(text, file) : text.trimEnd();
}

/** Reads a `load_external` file. `spelt` is its path with variables filled in. Returns its name and its value. */
export function loadData(entry: DataFile, spelt: string, template: Template, workspace: Workspace): [string, unknown] {
  const refuse = (code: string, cause: string, hint: string) =>
    new BmadError({ code, file: template.file, line: entry.line, message: `the data file ${spelt} ${cause}`, hint });
  const isOurs = (file: string) => isInside(realPath(workspace.root), realPath(file));
  const relative = expandPath(spelt, workspace).replaceAll('\\', '/');
  const [fromRoot = '', beside = ''] = [workspace.root, path.dirname(template.file)].map((base) =>
    path.resolve(base, relative),
  );
  const file = [fromRoot, beside].find((candidate) => isOurs(candidate) && isFile(candidate));
  if (file) return [entry.as ?? path.parse(file).name, parseData(readText(file, workspace.warn), file)];
  if (!isOurs(fromRoot) || isFile(beside))
    throw refuse('outside-project', 'is outside the project', 'Copy it into the project, and name the copy.');
  throw refuse('no-data-file', 'does not exist', 'Give its path from the project folder, or from the template.');
}
