import { isScalar } from 'yaml';
import type { YamlFile } from '../../files/formats/read-yaml.js';
import { isRecord, type KeyPath } from '../../files/values.js';
import { parseText } from './parse-text.js';
import type { Part, Report } from './template.js';

/** YAML reads an unquoted `Note: text` as a map and `{{name}}` as a map in a map. This gives back what was meant. */
function looseText(value: unknown): string {
  if (Array.isArray(value)) return value.map(looseText).join('\n');
  if (!isRecord(value)) return String(value ?? '');
  const pairs = Object.entries(value).map(([key, item]) =>
    item === null && /^\{.*\}$/.test(key) ? `{{${key.slice(1, -1).trim()}}}` : `${key}: ${looseText(item)}`,
  );
  return pairs.join('\n');
}

/** A value of a YAML template that knows its line. Templates are loose, so each getter takes any shape. */
export class Field {
  constructor(
    private readonly yaml: YamlFile,
    readonly report: Report,
    readonly value: unknown = yaml.data,
    private readonly path: KeyPath = [],
  ) {}

  get line(): number {
    return this.yaml.lineOf(this.path);
  }

  get isSet(): boolean {
    return this.value !== null;
  }

  get keys(): string[] {
    return isRecord(this.value) ? Object.keys(this.value) : [];
  }

  /** The first of these keys that has a value. */
  get(...names: string[]): Field {
    const map = isRecord(this.value) ? this.value : {};
    const name = names.find((key) => Object.hasOwn(map, key) && map[key] !== null);
    return new Field(this.yaml, this.report, name === undefined ? null : map[name], [
      ...this.path,
      name ?? names[0] ?? '',
    ]);
  }

  /** The items of a list. Any other value is a list of one. */
  get items(): Field[] {
    if (!Array.isArray(this.value)) return this.isSet ? [this] : [];
    return this.value.map((item, index) => new Field(this.yaml, this.report, item, [...this.path, index]));
  }

  private get scalar() {
    const node = this.yaml.nodeAt(this.path);
    return isScalar(node) ? node : undefined;
  }

  /** A number keeps its spelling, so version 2.0 is not 2. */
  get text(): string | undefined {
    const spelt = typeof this.value === 'number' ? this.scalar?.source : undefined;
    return spelt ?? (looseText(this.value).trimEnd() || undefined);
  }

  get comment(): string | undefined {
    return this.scalar?.comment?.trim();
  }

  get flag(): boolean {
    return this.isSet && !/^(false|no|off|none|0)$/i.test(this.text ?? 'no');
  }

  parts(text = this.text): Part[] {
    if (text === undefined) return [];
    return parseText(text, this.line + Number(this.scalar?.type?.startsWith('BLOCK') ?? false), this.report);
  }

  error(message: string, hint: string): void {
    this.report('error', this.line, message, hint);
  }

  warn(message: string, hint: string): void {
    this.report('warning', this.line, message, hint);
  }
}
