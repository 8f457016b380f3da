import { Document } from 'yaml';

/** No folding, so a value can be found with a line search. */
export const YAML_STYLE = { lineWidth: 0 } as const;

/** Quotes what a YAML 1.1 reader such as PyYAML would take for a boolean or a date. */
export const YAML_OPTIONS = { compat: 'yaml-1.1', aliasDuplicateObjects: false } as const;

export function formatYaml(data: unknown): string {
  return new Document(data, YAML_OPTIONS).toString(YAML_STYLE);
}

export function withFrontMatter(data: Record<string, unknown>, body: string): string {
  return `---\n${formatYaml(data)}---\n\n${body}`;
}
