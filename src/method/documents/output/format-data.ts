import { Document, visit } from 'yaml';
import { YAML_OPTIONS, YAML_STYLE } from '../../../files/formats/format-yaml.js';
import type { OutputStyle } from '../template/template.js';

export function formatYamlDocument(data: unknown, { indent = 2, arrays, quoteStrings }: OutputStyle): string {
  const document = new Document(data, YAML_OPTIONS);
  if (arrays === 'flow') visit(document, { Seq: (_, list) => void Object.assign(list, { flow: true }) });
  const quotes =
    quoteStrings && ({ defaultStringType: 'QUOTE_DOUBLE', defaultKeyType: 'PLAIN', doubleQuotedAsJSON: true } as const);
  return document.toString({ ...YAML_STYLE, indent, flowCollectionPadding: arrays !== 'flow', ...quotes });
}

export function formatJsonDocument(data: unknown, { indent = 2, sortKeys }: OutputStyle): string {
  // Given a list of keys, JSON.stringify writes them in that order, even those that look like numbers.
  const keys = new Set<string>();
  const text = JSON.stringify(data, (key, value) => keys.add(key) && value, indent);
  return `${sortKeys ? JSON.stringify(data, [...keys].sort(), indent) : text}\n`;
}
