import { isRecord } from '../files/values.js';
import type { SourcedDependency } from './module.js';
import { type FieldProblems, readTextField } from './read-variable.js';

const isAddress = (text: string): boolean => /[/\\:]/.test(text);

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
