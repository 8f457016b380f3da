import { isScalar } from 'yaml';
import type { YamlFile } from '../../../files/formats/read-yaml.js';
import { nearest, suggest } from '../../../files/text/nearest.js';
import { isRecord, type KeyPath } from '../../../files/values.js';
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

/** What the readers have done with one map of the template. */
interface KeyUse {
  field: Field;
  asked: Set<string>;
  taken: Set<string>;
}

/** A value of a YAML template that knows its line. Templates are loose, so each getter takes any shape. */
export class Field {
  constructor(
    private readonly yaml: YamlFile,
    readonly report: Report,
    readonly value: unknown = yaml.data,
    private readonly path: KeyPath = [],
    private readonly uses = new Map<unknown, KeyUse>(),
  ) {}

  private get use(): KeyUse {
    const use = this.uses.get(this.value) ?? { field: this, asked: new Set(), taken: new Set() };
    if (isRecord(this.value)) this.uses.set(this.value, use);
    return use;
  }

  /** Marks keys as dealt with, so that they are not reported as unused. */
  take(...names: string[]): void {
    const { taken } = this.use;
    for (const name of names) taken.add(name);
  }

  private get untaken(): string[] {
    const { taken } = this.use;
    return this.keys.filter((key) => !taken.has(key) && (this.value as Record<string, unknown>)[key] !== null);
  }

  /** The keys that no reader has taken, which are for the agent. One that is close to a key that was looked for gets a warning. */
  takeRest(): Record<string, unknown> {
    const known = [...this.use.asked].slice(0, 50);
    const rest = this.untaken.map((key) => [key, this.get(key)] as const);
    for (const [key, field] of rest) {
      const [meant] = nearest(
        key,
        known.filter((other) => other !== key),
        key.length > 6 ? 2 : 1,
      );
      if (meant) field.warn(`the key "${key}" is not known`, `Did you mean ${meant}?`);
    }
    return Object.fromEntries(rest.map(([key, { value }]) => [key, value]));
  }

  /** Warns of every key in the template that was neither read nor passed on. */
  reportUnusedKeys(): void {
    for (const { field, asked } of this.uses.values()) {
      const known = [...asked].slice(0, 50);
      for (const key of field.untaken) {
        const hint = known.includes(key)
          ? 'Another key here takes its place. Keep one of the two.'
          : suggest(key, known, 'Remove it, or say it in an instruction.');
        field.get(key).warn(`the key "${key}" has no effect here`, hint);
      }
    }
  }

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
    const { asked, taken } = this.use;
    for (const key of names) asked.add(key);
    if (name !== undefined) taken.add(name);
    const path = [...this.path, name ?? names[0] ?? ''];
    return new Field(this.yaml, this.report, name === undefined ? null : map[name], path, this.uses);
  }

  /** The items of a list. Any other value is a list of one. */
  get items(): Field[] {
    if (!Array.isArray(this.value)) return this.isSet ? [this] : [];
    return this.value.map((item, index) => new Field(this.yaml, this.report, item, [...this.path, index], this.uses));
  }

  private get scalar() {
    const node = this.yaml.nodeAt(this.path);
    return isScalar(node) ? node : undefined;
  }

  /** A number keeps its spelling, so version 2.0 is not 2. */
  get text(): string | undefined {
    for (const key of this.keys) this.take(key);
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
