import { suggest } from '../files/text/nearest.js';
import { isRecord } from '../files/values.js';
import type { SourcedDependency } from './module.js';
import { type FieldProblems, readTextField } from './read-variable.js';

const isAddress = (text: string): boolean => /[/\\:]/.test(text);

const KEYS = ['code', 'module', 'name', 'path', 'source', 'url'];

function warnOfUnknownKeys(item: Record<string, unknown>, problems: FieldProblems): void {
  for (const key of Object.keys(item).filter((name) => !KEYS.includes(name))) {
    const hint = suggest(
      key,
      KEYS,
      'A version or a skill goes into the address, as in owner/repo#v1.2.0 or owner/repo@skill.',
    );
    problems.warn('dependencies', `a dependency has the key "${key}", which has no effect`, hint);
  }
}

/** An item of a module.yaml's `dependencies` is a code, an address, or a map with a code and a `path` or a `source`. */
export function readDependencies(
  items: unknown[],
  problems: FieldProblems,
): { codes: string[]; sourced: SourcedDependency[] } {
  const read = items.flatMap((item): Partial<SourcedDependency> | [] => {
    if (!isRecord(item)) {
      const text = readTextField(item)?.trim();
      return text ? { [isAddress(text) ? 'address' : 'code']: text } : [];
    }
    warnOfUnknownKeys(item, problems);
    const first = (...fields: string[]) => fields.map((field) => readTextField(item[field])?.trim()).find(Boolean);
    const [code, folder] = [first('code', 'module', 'name'), first('path')];
    const address = first('source', 'url') ?? (folder && (/^([./\\~]|[a-z]:)/i.test(folder) ? folder : `./${folder}`));
    if (!code && !address)
      problems.fail('dependencies', 'a dependency names no module', 'Give it a "code", and a "path" or a "source".');
    return { code, address };
  });
  return {
    codes: read.flatMap(({ code }) => code ?? []),
    sourced: read.flatMap(({ code, address }) => (address ? { code, address } : [])),
  };
}
