import { plainScalar, writePlainYaml } from './write-plain-yaml.js';
import { yamlLibrary } from './yaml-library.js';

/** No folding, so a value can be found with a line search. */
export const YAML_STYLE = { lineWidth: 0 } as const;

/** Quotes what a YAML 1.1 reader such as PyYAML would take for a boolean or a date. */
export const YAML_OPTIONS = { compat: 'yaml-1.1', aliasDuplicateObjects: false } as const;

export function formatYaml(data: unknown): string {
  return writePlainYaml(data) ?? new (yamlLibrary().Document)(data, YAML_OPTIONS).toString(YAML_STYLE);
}

/** `{ key: value }` on one line. The keys are plain words. */
export function formatFlowMap(data: Record<string, string | null>): string {
  const byLibrary = (value: string | null) =>
    new (yamlLibrary().Document)([value], { ...YAML_OPTIONS, flow: true })
      .toString({ ...YAML_STYLE, doubleQuotedAsJSON: true })
      .slice('[ '.length, -' ]\n'.length);
  const scalar = (value: string | null) =>
    plainScalar(value, true) ?? (value?.includes('\n') ? JSON.stringify(value) : byLibrary(value));
  return `{ ${Object.entries(data)
    .map(([key, value]) => `${key}: ${scalar(value)}`)
    .join(', ')} }`;
}

export function withFrontMatter(data: Record<string, unknown>, body: string): string {
  return `---\n${formatYaml(data)}---\n\n${body}`;
}
