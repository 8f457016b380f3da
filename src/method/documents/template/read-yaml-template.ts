import path from 'node:path';
import { formatYaml } from '../../../files/formats/format-yaml.js';
import { parseYamlMap } from '../../../files/formats/read-yaml.js';
import { suggest } from '../../../files/text/nearest.js';
import { linkSections } from './link-sections.js';
import { variablesIn } from './parse-text.js';
import { readRules } from './read-rules.js';
import { placeSlots, readDataFiles, readSections, readTitle } from './read-section.js';
import { readStyle } from './read-style.js';
import {
  allSections,
  FORMATS,
  newSection,
  type Report,
  type Section,
  type Template,
  type TemplateVariable,
} from './template.js';
import { Field } from './yaml-field.js';

const SETTINGS = [
  'template',
  'metadata',
  'workflow',
  'variables',
  'validation',
  'output',
  'load_external',
  'agent_config',
];
const NAMING_STYLE = /^(kebab|snake)[-_]?case$/i;

function readVariables(list: Field): TemplateVariable[] {
  const isKeyed = list.keys.length > 0 && typeof list.get('name').value !== 'string';
  const entries = isKeyed
    ? list.keys.map((key) => [key, list.get(key)] as const)
    : list.items.map((item) => [item.keys.length ? item.get('name').text : item.text, item] as const);
  return entries.flatMap(([name, field]) => {
    if (name === undefined) {
      field.error('this variable has no name', 'Write it as "- name: its_name".');
      return [];
    }
    const isBareValue = isKeyed && !field.keys.length;
    return {
      name,
      type: field.get('type').text?.toLowerCase(),
      required: field.get('required').isSet ? field.get('required').flag : undefined,
      default: (isBareValue ? field : field.get('default')).value ?? undefined,
      description: field.get('description').text,
      line: field.line,
    };
  });
}

function declaredBelow(field: Field): TemplateVariable[] {
  const children = [...field.get('sections').items, ...field.get('subsections').items];
  return [...readVariables(field.get('variables')), ...children.flatMap(declaredBelow)];
}

/** A template for YAML or JSON may have no sections and spell out the record itself: each key is then a section. */
function readRecord(top: Field): Section[] {
  const keys = top.keys.filter((key) => !SETTINGS.includes(key) && !/(^|_)examples$/.test(key));
  return keys.map((key) => {
    const field = top.get(key);
    const section = newSection(key, field.line, { title: [{ kind: 'text', text: key }] });
    if (field.comment) section.details = { comment: field.comment };
    if (typeof field.value === 'string') return placeSlots({ ...section, content: field.parts() });
    const form = field.parts(formatYaml(field.value).trimEnd());
    return placeSlots({ ...section, type: 'data', [typeof field.value === 'object' ? 'template' : 'content']: form });
  });
}

function readFormat(field: Field): Template['format'] {
  const given = field.text?.toLowerCase().replace(/^md$/, 'markdown').replace(/^yml$/, 'yaml') ?? 'markdown';
  const format = FORMATS.find((name) => name === given);
  if (!format) field.error(`the output format "${field.text}" is not known`, suggest(given, FORMATS));
  return format ?? 'markdown';
}

function readFilename(output: Field): string | undefined {
  const naming = output.get('naming').get('pattern').text ?? output.get('naming').text;
  const name = naming && !NAMING_STYLE.test(naming) ? naming : output.get('filename').text;
  const location = output.get('location').text;
  if (location === undefined) return name;
  if (name !== undefined) return `${location}/${name}`;
  return /\.(md|ya?ml|json)$/i.test(location) ? location : `${location}/`;
}

function readMode(field: Field): Template['mode'] {
  const mode = field.text?.toLowerCase() ?? 'interactive';
  if (/^(yolo|non-interactive|automated|auto)$/.test(mode)) return 'yolo';
  if (mode !== 'interactive')
    field.warn(`the mode "${mode}" is not known, so it is interactive`, 'Use interactive or yolo.');
  return 'interactive';
}

function readElicitation(workflow: Field): unknown {
  const [own, named] = [workflow.get('custom_elicitation'), workflow.get('elicitation')];
  return own.value ?? named.value ?? undefined;
}

/** The sections that stand once in the document. */
const singleSections = (section: Section): Section[] => [section, ...section.sections.flatMap(singleSections)];

/** Reads Section YAML, with or without logic. */
export function readYamlTemplate(text: string, file: string, report: Report): Template {
  const top = new Field(parseYamlMap(text, file), report);
  const head = top.get('template', 'metadata');
  const setting = (key: string) => (top.get(key).isSet ? top.get(key) : head.get(key));
  const output = setting('output');
  const format = readFormat(output.get('format'));
  const filename = readFilename(output);
  const title = readTitle(output.get('title').isSet ? output.get('title') : head.get('title', 'name'));

  const declared = [...readVariables(head.get('variables')), ...readVariables(top.get('variables'))];
  const inHeader = variablesIn([...(title ?? []), ...output.parts(filename ?? '')]);
  const shared = new Set([...inHeader, ...declared.map(({ name }) => name)]);
  const list = setting('sections');
  const local = list.items.flatMap(declaredBelow);
  const sections =
    list.isSet || format === 'markdown' ? readSections(list, new Set([...shared, 'project_name'])) : readRecord(top);
  if (!sections.length && !list.items.length) {
    list.error('this template has no sections', 'Add `sections`: a list in which each item has an id.');
  }

  const root = newSection('', 1, { title, sections, data: [...readDataFiles(head), ...readDataFiles(top)] });
  for (const name of singleSections(root).flatMap(({ content }) => variablesIn(content))) shared.add(name);
  const rules = readRules(setting('validation'), allSections(root), linkSections(root, report));
  for (const rule of rules) if (rule.kind === 'required_variable') shared.add(rule.name);

  const id = head.get('id').text ?? path.parse(file).name;
  const workflow = setting('workflow');
  const metadata = [top.get('metadata'), head.get('metadata')].find(({ keys }) => keys.length);
  const template: Template = {
    file,
    dialect: 'sections',
    id,
    name: head.get('name').text ?? id,
    version: head.get('version').text,
    format,
    style: readStyle(output.get('options'), format),
    filename,
    naming: NAMING_STYLE.exec(output.get('naming').text ?? '')?.[1]?.toLowerCase(),
    mode: readMode(workflow.get('mode')),
    elicitation: readElicitation(workflow),
    // A section's own variables are asked for there, so none is required at the start.
    variables: new Map(
      [...local.map((one) => ({ ...one, required: false })), ...declared].map((one) => [one.name, one]),
    ),
    metadata: metadata?.value as Template['metadata'],
    shared,
    root,
    rules,
  };
  // Any other setting, such as `agent_config` or `description`, is for the agent.
  const rest = [top, head, metadata, workflow].flatMap((field) => Object.entries(field?.takeRest() ?? {}));
  if (rest.length) root.instruction = [{ kind: 'text', text: formatYaml(Object.fromEntries(rest)) }];
  top.reportUnusedKeys();
  return template;
}
