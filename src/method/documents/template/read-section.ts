import { nearest, suggest } from '../../../files/text/nearest.js';
import { isRecord } from '../../../files/values.js';
import { DIAGRAM_KINDS, diagramKind } from './diagram-kinds.js';
import { parseExpression } from './parse-expression.js';
import { parseCondition, variablesIn } from './parse-text.js';
import { allParts, type Condition, type DataFile, gapsOf, newSection, type Part, type Section } from './template.js';
import type { Field } from './yaml-field.js';

const TYPES =
  `bullet-list numbered-list checklist paragraphs table code-block template-text mermaid repeatable-container
  conditional-block choice-selector`.split(/\s+/);
const TYPE_SPELLINGS = new Map(Object.entries({ code: 'code-block', choice: 'choice-selector', text: 'paragraphs' }));
const KEYS =
  `id title instruction instructions sections subsections type template item_template prefix columns rows items
  language elicit repeatable condition choices examples mermaid_type content required context_required load_external
  include_if_any repeat_for loop_var repeat_template variables`.split(/\s+/);
/** Passed on to the agent, like any key that is not known, but never taken for a misspelling. */
const NOTES = ['placeholder', 'details', 'description', 'owner', 'editors', 'example', 'item'];

const SHAPING_KEYS = 'type template item_template prefix columns rows items language mermaid_type'.split(' ');

const text = (words: string): Part => ({ kind: 'text', text: words });
const lines = (rows: Part[][]): Part[] =>
  rows.filter((row) => row.length).flatMap((row, i) => (i ? [text('\n'), ...row] : row));

function readType(field: Field): string | undefined {
  const given = field.text?.toLowerCase().replaceAll('_', '-');
  const type = TYPE_SPELLINGS.get(given ?? '') ?? given;
  if (type && !TYPES.includes(type)) {
    field.warn(`the type "${field.text}" is not known, so its text is taken as written`, suggest(type, TYPES));
  }
  return type;
}

/** `{a|b}` in a title is a choice to make, like `{{a|b}}`. */
export function readTitle(field: Field): Part[] | undefined {
  const title = field.text?.replace(/\s+/g, ' ').trim();
  const doubled = title?.replace(/(?<!\{)\{[^{}]*\}(?!\})/g, (token) => (token.includes('|') ? `{${token}}` : token));
  return doubled === undefined ? undefined : field.parts(doubled);
}

function rowLines(row: Field): Part[][] {
  if (row.get('items').isSet) {
    const label = row.get('category', 'title', 'name');
    return [label.isSet ? row.parts(`| **${label.text}** |`) : [], ...row.get('items').items.flatMap(rowLines)];
  }
  const cells = row.keys.length ? row.keys.map((key) => row.get(key)) : row.items;
  return [row.parts(`| ${cells.map((cell) => cell.text ?? '').join(' | ')} |`)];
}

function readForm(field: Field, type: string | undefined): Part[] {
  const bullet = type === 'checklist' ? '- [ ] ' : '- ';
  const items = field.get('items').items.map((item) => {
    const words = item.get('template', 'text', 'title');
    // An item's id only labels it in the template.
    item.take('id');
    return item.parts(bullet + ((words.isSet ? words : item).text ?? ''));
  });
  const rows = field.get('rows').items.flatMap(rowLines);
  return lines([field.get('template').parts(), field.get('item_template').parts(), ...items, ...rows]);
}

function readCondition(field: Field): Condition | undefined {
  const any = field.get('include_if_any').items.map((item) => `(${item.get('condition').text ?? item.text})`);
  const own = field.get('condition').text;
  if (!any.length) return own === undefined ? undefined : parseCondition(own);
  return parseCondition(own === undefined ? any.join(' or ') : `(${own}) and (${any.join(' or ')})`);
}

export function readDataFiles(field: Field): DataFile[] {
  return field.get('load_external').items.flatMap((item) => {
    const path = item.keys.length ? item.get('file', 'path', 'source').text : item.text;
    if (path) return { path, as: item.get('as', 'variable', 'name').text, line: item.line };
    item.error('load_external names no file', 'Give a path in the project, or a map with `file` and `as`.');
    return [];
  });
}

/** A block of text holds a name on each line, with or without a bullet. */
const readNames = (words: string): string[] =>
  words.split('\n').flatMap((line) => line.trim().replace(/^(?:[-*+•]|\d+[.)])\s+/, '') || []);

function readDiagram(field: Field): string | undefined {
  const { text: kind } = field;
  if (kind && !diagramKind(kind))
    field.warn(`the mermaid_type "${kind}" is not known, so the diagram is not checked`, suggest(kind, DIAGRAM_KINDS));
  return kind;
}

function readDetails(field: Field): Section['details'] {
  const others = field.keys.filter((key) => !KEYS.includes(key));
  for (const key of others.filter((name) => !NOTES.includes(name))) {
    const [meant] = nearest(key, KEYS, key.length > 6 ? 2 : 1);
    if (meant) field.get(key).warn(`the key "${key}" is not known`, `Did you mean ${meant}?`);
  }
  return others.length ? Object.fromEntries(others.map((key) => [key, field.get(key).value])) : undefined;
}

/** Decides where the section's text is written, and names the slots inside its fixed text. */
export function placeSlots(section: Section): Section {
  // Text with a token that only a reader can resolve is not fixed: it is the form of the slot.
  if (allParts(section.content).some((part) => part.kind === 'value' && !part.expression)) {
    section.template = lines([section.content, section.template]);
    section.content = [];
  }
  const { content, template, instruction, sections, type = '' } = section;
  const gaps = gapsOf(section);
  const hasForm =
    template.length > 0 || (!content.length && /list|table|mermaid|code|choice/.test(type) && !sections.length);
  if (hasForm || (!content.length && !sections.length)) section.slot = 'text';
  else if (!gaps.length && instruction.length) section.slot = sections.length ? 'lead-in' : 'loose';
  else if (!gaps.length && (section.condition || section.columns)) section.slot = 'lead-in';
  for (const [index, gap] of gaps.entries()) gap.suffix = index || section.slot ? `:${index + 1}` : '';
  return section;
}

function readFields(field: Field, id: string, shared: ReadonlySet<string>): Section {
  const type = readType(field.get('type'));
  const columns = field.get('columns').items.map((column) => column.parts(column.get('name', 'title').text));
  const diagram = readDiagram(field.get('mermaid_type'));
  const needs = field.get('context_required');
  return newSection(id, field.line, {
    title: readTitle(field.get('title')),
    content: field.get('content').parts(),
    instruction: field.get('instruction', 'instructions').parts(),
    template: readForm(field, type),
    type: type ?? (columns.length ? 'table' : diagram && 'mermaid'),
    prefix: field.get('prefix').text ? field.get('prefix').parts() : undefined,
    columns: columns.length ? columns : undefined,
    language: field.get('language').text,
    diagram,
    choices: field.get('choices').value ?? undefined,
    examples: field.get('examples').isSet ? field.get('examples').items.flatMap((item) => item.text ?? []) : undefined,
    details: readDetails(field),
    elicit: field.get('elicit').flag,
    required: field.get('required').flag,
    condition: readCondition(field),
    needs: typeof needs.value === 'boolean' ? [] : needs.items.flatMap(({ text = '' }) => readNames(text)),
    data: readDataFiles(field),
    sections: [...readSections(field.get('sections'), shared), ...readSections(field.get('subsections'), shared)],
  });
}

/** Splits a repeated section into what stands once and what each copy has. */
function readGroup(field: Field, section: Section, shared: ReadonlySet<string>): Section {
  const { id, line, title, required, condition, data } = section;
  const source = field.get('repeat_for');
  const [, named, listed = source.text] = /^(\w+) in (.+)$/.exec(source.text ?? '') ?? [];
  const list = listed === undefined ? undefined : parseExpression(listed);
  const item = field.get('loop_var').text ?? named ?? 'item';
  if (source.isSet && !list) {
    section.instruction = lines([section.instruction, [text(`Repeat this for: ${source.text}`)]]);
  }
  const varies = (parts: Part[] = []) =>
    variablesIn(parts).some((name) => name === item || !shared.has(name)) ||
    parts.some((part) => part.kind === 'value' && !part.expression);

  const form = field.get('repeat_template');
  const group = newSection(id, line, { required, condition, data, title: varies(title) ? undefined : title });
  let each: Section = { ...section, required: false, data: [], title: group.title ? undefined : title };
  if (form.isSet) {
    const isIntro = !each.title && !variablesIn(each.content).includes(item) && !gapsOf(each).length;
    if (isIntro) [group.content, each.content] = [each.content, []];
    if (Array.isArray(form.value)) each.sections = [...readSections(form, shared), ...each.sections];
    else if (!form.keys.some((key) => KEYS.includes(key))) each.content = lines([each.content, form.parts()]);
    else {
      const inner = readFields(form, id, shared);
      each = {
        ...inner,
        title: inner.title ?? each.title,
        content: lines([each.content, inner.content]),
        instruction: lines([each.instruction, inner.instruction]),
        sections: [...inner.sections, ...each.sections],
        condition: inner.condition ?? condition,
        elicit: inner.elicit || each.elicit,
        needs: [...each.needs, ...inner.needs],
        examples: inner.examples ?? each.examples,
        choices: inner.choices ?? each.choices,
        details: (each.details || inner.details) && { ...each.details, ...inner.details },
      };
      for (const key of SHAPING_KEYS.filter(
        (name) => field.get(name).isSet && field.get(name).text !== 'repeatable-container',
      ))
        field.get(key).warn(`the key "${key}" has no effect here`, 'Move it into repeat_template.');
    }
  }
  return { ...group, repeat: { each: placeSlots(each), list, item } };
}

/** `shared` names the variables that are the same in every copy of a repeated section. */
export function readSections(list: Field, shared: ReadonlySet<string>): Section[] {
  const isKeyed = list.keys.length > 0 && list.keys.every((key) => isRecord(list.get(key).value));
  const entries = isKeyed ? list.keys.map((key) => list.get(key)) : list.items;
  const names = isKeyed ? list.keys : [];
  return entries.flatMap((field, index) => {
    const id = field.get('id').text ?? names[index];
    if (id === undefined) field.error('this section has no id', 'Write it as a map that starts with "- id: a-name".');
    const section = readFields(field, id ?? '', shared);
    if (id === undefined) return [];
    const repeats =
      field.get('repeatable').flag ||
      field.get('repeat_for', 'repeat_template').isSet ||
      section.type === 'repeatable-container';
    return repeats ? readGroup(field, section, shared) : placeSlots(section);
  });
}
