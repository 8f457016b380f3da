import { quoteForOlderReaders } from './quote-yaml.js';
import { yamlLibrary } from './yaml-library.js';

/** No folding, so a value can be found with a line search. */
export const YAML_STYLE = { lineWidth: 0 } as const;

/** Quotes what a YAML 1.1 reader such as PyYAML would misread or refuse. */
export const YAML_OPTIONS = {
  compat: 'yaml-1.1',
  customTags: quoteForOlderReaders,
  aliasDuplicateObjects: false,
} as const;

export function formatYaml(data: unknown): string {
  return new (yamlLibrary().Document)(data, YAML_OPTIONS).toString(YAML_STYLE);
}

/** `{ key: value }` on one line. */
export function formatFlowMap(data: Record<string, string | null>): string {
  const { Document, visit } = yamlLibrary();
  const document = new Document(data, { ...YAML_OPTIONS, flow: true });
  visit(document, {
    Scalar(_, node) {
      if (String(node.value).includes('\n')) node.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({ ...YAML_STYLE, doubleQuotedAsJSON: true }).trimEnd();
}

export function withFrontMatter(data: Record<string, unknown>, body: string): string {
  return `---\n${formatYaml(data)}---\n\n${body}`;
}
