import path from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import { Document } from 'yaml';
import { BmadError, type Warn } from '../../../files/errors.js';
import { refuseConflict } from '../../../files/find-conflict.js';
import { YAML_OPTIONS, YAML_STYLE } from '../../../files/formats/format-yaml.js';
import { hasFrontMatterKey, splitFrontMatter } from '../../../files/formats/read-front-matter.js';
import { parseYamlMap } from '../../../files/formats/read-yaml.js';
import { MAX_PARSED_BYTES } from '../../../files/limits.js';
import { readText, refuseConflictMarkers } from '../../../files/read-text.js';
import { isRecord } from '../../../files/values.js';
import { parseTemplate, requireTemplate } from '../template/parse-template.js';
import type { Template } from '../template/template.js';
import { formatNodes, type Mark, type Node, parseNodes } from './markers.js';

const DRAFT_FORMATS = [1, 2, 3] as const;
const OWN_KEYS = 'status draft_format draft_mode template inputs variables section_variables template_copy'.split(' ');

export type Values = Map<string, unknown>;

/** What the draft was started from. A later change to these files must not break work in progress. */
export interface TemplateReference {
  /** The name and the text of the template file. */
  name: string;
  text: string;
  /** By section key, then by the name that the data goes by. */
  data: Record<string, Record<string, unknown>>;
}

export interface Draft {
  file: string;
  template: Template;
  origin: TemplateReference;
  inputs: string[];
  variables: Values;
  /** By the id of the section that they hold for. */
  sectionVariables: Map<string, Values>;
  /** Keeps the keys and comments that a person adds. */
  frontMatter: Document;
  body: Mark;
}

export const bodyMark = (children: Node[]): Mark => ({ kind: 'section', id: '', children });

/** Packed, so that it takes one line and a search-and-replace in the draft cannot reach it. */
const pack = (origin: TemplateReference): string => deflateSync(JSON.stringify(origin)).toString('base64');

function unpack(copy: unknown, file: string, line: number): TemplateReference {
  try {
    const bytes = inflateSync(Buffer.from(String(copy), 'base64'), { maxOutputLength: 8 * MAX_PARSED_BYTES });
    const { name, text, data } = JSON.parse(bytes.toString());
    return { name: name.toString(), text: text.toString(), data: { ...data } };
  } catch (cause) {
    const message = 'template_copy in the front matter is missing or damaged';
    const hint = 'Start the same template with another --out, and copy that line from the new draft.';
    throw new BmadError({ code: 'damaged-draft', file, line, message, hint }, { cause });
  }
}

/** `templatePath` and `inputs` are as the front matter is to spell them. */
export function newFrontMatter(
  { draftFormat = 1 }: Template,
  templatePath: string,
  inputs: string[],
  headless = false,
): Document {
  const head = { status: 'draft', draft_format: draftFormat, ...(headless && { draft_mode: 'headless' }) };
  return new Document({ ...head, template: templatePath, inputs }, YAML_OPTIONS);
}

export const isHeadless = ({ frontMatter }: Draft): boolean => frontMatter.get('draft_mode') === 'headless';

export function formatDraft({ file, frontMatter, origin, variables, sectionVariables, body }: Draft): string {
  frontMatter.set('variables', frontMatter.createNode(variables));
  if (sectionVariables.size) frontMatter.set('section_variables', frontMatter.createNode(sectionVariables));
  if (!frontMatter.has('template_copy')) frontMatter.set('template_copy', pack(origin));
  const text = `---\n${frontMatter.toString(YAML_STYLE)}---\n${formatNodes(body.children)}`;
  if (Buffer.byteLength(text) <= MAX_PARSED_BYTES) return text;
  const message = 'the draft would be over the limit of 8 MB';
  throw new BmadError({ code: 'file-too-large', file, message, hint: 'Split the document in two.' });
}

/** The keys that a person added to the front matter. */
export function addedKeys({ frontMatter }: Draft): Record<string, unknown> {
  return Object.fromEntries(Object.entries(frontMatter.toJS()).filter(([key]) => !OWN_KEYS.includes(key)));
}

const toValues = (value: unknown): Values => new Map(Object.entries(isRecord(value) ? value : {}));

export const looksLikeDraft = (text: string): boolean => hasFrontMatterKey(text, 'draft_format');

export function readDraft(file: string, warn: Warn): Draft {
  const text = readText(file, warn);
  refuseConflict(text, file);
  const parts = looksLikeDraft(text) ? splitFrontMatter(text, file) : undefined;
  const yaml = parts && parseYamlMap(parts.yaml, file, parts.yamlLine);
  if (!parts || !yaml?.data.draft_format) {
    throw new BmadError({
      code: 'not-a-draft',
      file,
      line: 1,
      message: 'this file is not a draft: it is finished, or its front matter has no draft_format',
      hint: 'Edit a finished document by hand. `bmad doc start TEMPLATE` begins a new one.',
    });
  }
  const { data, lineOf } = yaml;
  const format = DRAFT_FORMATS.find((known) => known === Number(data.draft_format));
  if (!format) {
    const message = `this draft has format ${data.draft_format}, and this bmad reads formats up to ${DRAFT_FORMATS.at(-1)}`;
    const hint = 'Run `bmad update`, or go on with the bmad that started it.';
    throw new BmadError({ code: 'newer-format', file, line: lineOf(['draft_format']), message, hint });
  }
  const origin = unpack(data.template_copy, file, lineOf(['template_copy']));
  let nodes: Node[];
  try {
    nodes = parseNodes(parts.body, file, parts.bodyLine);
  } catch (error) {
    refuseConflictMarkers(text, file);
    throw error;
  }
  // The template passed when the draft was started. A check that was added since must not lock the work away.
  const parsed = parseTemplate(origin.text, origin.name, format);
  return {
    file,
    template: parsed.template ?? requireTemplate(parsed),
    origin,
    inputs: [data.inputs ?? []].flat().map(String),
    variables: toValues(data.variables),
    sectionVariables: new Map([...toValues(data.section_variables)].map(([id, values]) => [id, toValues(values)])),
    frontMatter: yaml.document,
    body: { ...bodyMark(nodes), line: parts.bodyLine },
  };
}

/** Held while a draft is read, changed and written. */
export const mutexOf = (file: string): string => path.join(path.dirname(file), `.${path.basename(file)}.lock`);
