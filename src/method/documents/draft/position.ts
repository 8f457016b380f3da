import { isRecord } from '../../../files/values.js';
import { rootName } from '../template/parse-expression.js';
import type { Section } from '../template/template.js';
import type { Draft } from './draft-file.js';
import { evaluate, member, type Scope, splitList } from './scope.js';

/** Where a section of the template stands in one draft. */
export interface Position {
  section: Section;
  /** The section's key, then the number of its copy in each repeat around it: `story.2.1`. */
  id: string;
  numbers: number[];
  /** Of its heading, or of the nearest one above it. */
  level: number;
  scope: Scope;
}

/** A data file's value goes by its name, and the keys of a map are variables too. */
function fromData(draft: Draft, section: Section, name: string): unknown {
  if (!section.data.length) return undefined;
  const files = member(draft.origin.data, section.key) ?? {};
  const inside = Object.values(files).map((value) => (isRecord(value) ? member(value, name) : undefined));
  return inside.find((value) => value !== undefined) ?? member(files, name);
}

export function rootPosition(draft: Draft): Position {
  const { root, variables } = draft.template;
  const scope: Scope = {
    get: (name) => draft.variables.get(name) ?? fromData(draft, root, name) ?? variables.get(name)?.default,
    isLocal: () => false,
    isDeclared: (name) => variables.has(name),
  };
  return { section: root, id: '', numbers: [], level: 1, scope };
}

/** The items that a group repeats for. Nothing, when the agent decides how many copies there are. */
export function itemsOf({ section, scope }: Position): unknown[] | undefined {
  const list = section.repeat?.list;
  const value = list && evaluate(list, scope);
  if (value === undefined) {
    const root = list?.kind === 'path' ? (list.keys[0] ?? '') : '';
    return scope.isDeclared(root) || scope.get(root) !== undefined ? [] : undefined;
  }
  if (!isRecord(value)) return typeof value === 'string' ? splitList(value) : [value].flat();
  return Object.entries(value).map(([key, item]) => ({ key, value: item, ...(isRecord(item) && item) }));
}

/** The position of a child. For a copy in a group, `number` counts from 1. */
export function enter(draft: Draft, parent: Position, section: Section, number?: number, item?: unknown): Position {
  const numbers = number ? [...parent.numbers, number] : parent.numbers;
  const id = [section.key, ...numbers].join('.');
  const given = (name: string) => draft.sectionVariables.get(id)?.get(name);
  const ofCopy = (name: string) => {
    if (!number) return undefined;
    if (name === parent.section.repeat?.item) return item ?? undefined;
    return name === 'loop' ? { index: number } : name === 'index' || name === 'loop_index' ? number : undefined;
  };
  const scope: Scope = {
    get: (name) => given(name) ?? ofCopy(name) ?? fromData(draft, section, name) ?? parent.scope.get(name),
    isLocal: (name) => given(name) !== undefined || parent.scope.isLocal(name),
    isDeclared: parent.scope.isDeclared,
  };
  return { section, id, numbers, level: section.level ?? parent.level + (section.title ? 1 : 0), scope };
}

export const isShared = ({ template }: Draft, name: string): boolean => template.shared.has(rootName(name));

/** A variable that the whole document shares is kept once. Any other is kept for the section `id` and those in it. */
export function storeVariable(draft: Draft, id: string, name: string, value: unknown): void {
  if (!id || isShared(draft, name)) draft.variables.set(name, value);
  else draft.sectionVariables.set(id, (draft.sectionVariables.get(id) ?? new Map()).set(name, value));
}
