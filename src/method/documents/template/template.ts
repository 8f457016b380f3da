import type { Diagnostic } from '../../../files/errors.js';
import type { Expression } from './parse-expression.js';

/** In characters as a person counts them. */
export interface Bounds {
  min?: number;
  max?: number;
}

/** Without `expression` it is prose, for the agent to judge. */
export interface Condition {
  source: string;
  expression?: Expression;
}

/** A `{{token}}`. Without `expression` it is prose, and `name` is made from its words. */
export interface ValuePart {
  kind: 'value';
  source: string;
  name: string;
  expression?: Expression;
}

/** A slot inside fixed text: an `[[LLM: …]]` or a `<batch, min, max>`. */
export interface GapPart {
  kind: 'gap';
  /** Its id is its section's with this added. */
  suffix: string;
  instruction: Part[];
  /** The heading that it stands in or under. That may have slots of its own. */
  title?: Part[];
  bounds?: Bounds;
  batch?: number;
  context?: string;
  /** It stands in a heading or a table row, which a line break would end. */
  within?: 'heading' | 'row';
  line?: number;
}

export interface IfPart {
  kind: 'if';
  /** Tells it from the others of its section. */
  key: string;
  branches: { condition?: Condition; parts: Part[] }[];
}

export type Part = { kind: 'text'; text: string } | { kind: 'ref'; id: string } | ValuePart | GapPart | IfPart;

export interface DataFile {
  path: string;
  as?: string;
  line: number;
}

export interface Section {
  id: string;
  /** Unique in the template: the id, behind its parent's key if another section has the same. */
  key: string;
  line: number;
  title?: Part[];
  /** Of its heading, where that is not one below its parent's. */
  level?: number;
  /** Fixed text. */
  content: Part[];
  /** Its own slot: `text` needs some, `loose` may be answered with none, and `lead-in` may be passed over. */
  slot?: 'text' | 'loose' | 'lead-in';
  instruction: Part[];
  /** The form that the slot's text takes. */
  template: Part[];
  type?: string;
  prefix?: Part[];
  columns?: Part[][];
  language?: string;
  diagram?: string;
  choices?: unknown;
  examples?: string[];
  /** Keys that only the agent reads. */
  details?: Record<string, unknown>;
  bounds?: Bounds;
  elicit: boolean;
  required: boolean;
  condition?: Condition;
  /** Sections, variables and named contexts that the slot is written from. */
  needs: string[];
  data: DataFile[];
  sections: Section[];
  /** Makes this a group, whose children are copies of `each`: one per item of `list`, or as many as are asked for. */
  repeat?: { each: Section; list?: Expression; item: string };
}

export interface TemplateVariable {
  name: string;
  type?: string;
  required?: boolean;
  default?: unknown;
  description?: string;
  line: number;
}

export type Rule = { line: number; message?: string; advisory?: boolean } & (
  | { kind: 'all_variables_defined' }
  | { kind: 'no_empty_sections' }
  | { kind: 'required_variable'; name: string }
  | { kind: 'section_length'; id: string; bounds: Bounds }
);

export const FORMATS = ['markdown', 'yaml', 'json'] as const;

/** A template's `output.options`. */
export interface OutputStyle {
  headings?: 'atx' | 'setext';
  code?: 'fenced' | 'indented';
  lineWidth?: number;
  indent?: number;
  arrays?: 'block' | 'flow';
  quoteStrings?: boolean;
  sortKeys?: boolean;
}

/**
 * A draft holds its template's text, and its markers fit one reading of that text. In format 1, a Markdown template
 * has only bounded slots and variables. Format 2 adds `[[IF]]` blocks and the older markup. Format 3 reads the
 * bare word in a condition such as `phase == planning` as text.
 */
export type DraftFormat = 1 | 2 | 3;

/** What every dialect is read into. */
export interface Template {
  file: string;
  dialect: 'sections' | 'markdown' | 'older-markdown';
  /** The lowest format in which it is read this way. The default is 1. */
  draftFormat?: DraftFormat;
  id: string;
  name: string;
  version?: string;
  format: (typeof FORMATS)[number];
  style?: OutputStyle;
  filename?: string;
  /** `kebab-case` or `snake_case`, for the file's name. */
  naming?: string;
  mode: 'interactive' | 'yolo';
  /** The template's own ways to deepen a section. */
  elicitation?: unknown;
  variables: Map<string, TemplateVariable>;
  metadata?: Record<string, unknown>;
  /** Variables with one value in the whole document. Any other has a value per section. */
  shared: Set<string>;
  /** The document itself. Its title is the H1. */
  root: Section;
  rules: Rule[];
}

export interface Problem extends Diagnostic {
  level: 'error' | 'warning';
  hint: string;
}

export type Report = (level: Problem['level'], line: number, message: string, hint: string) => void;

export function newSection(id: string, line: number, fields: Partial<Section> = {}): Section {
  const empty = { content: [], instruction: [], template: [], needs: [], data: [], sections: [] };
  return { id, key: id, line, elicit: false, required: false, ...empty, ...fields };
}

/** The section and all below it, parents first. */
export function allSections(section: Section): Section[] {
  return [section, ...(section.repeat ? [section.repeat.each] : section.sections).flatMap(allSections)];
}

/** The parts and all inside them. */
export function allParts(parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => {
    if (part.kind === 'if') return [part, ...part.branches.flatMap((branch) => allParts(branch.parts))];
    return part.kind === 'gap' ? [part, ...allParts(part.instruction)] : [part];
  });
}

export function partsOf({ title = [], content, instruction, template, prefix = [], columns = [] }: Section): Part[] {
  return allParts([title, content, instruction, template, prefix, ...columns].flat());
}

export function gapsOf(section: Section): GapPart[] {
  return allParts(section.content).filter((part) => part.kind === 'gap');
}

/** Safe in a marker, a file name and a shell word. */
export function slug(text: string): string {
  return (text.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? []).join('-');
}
