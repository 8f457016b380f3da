import { suggest } from '../../../files/text/nearest.js';
import { gapsOf, type Rule, type Section } from './template.js';
import type { Field } from './yaml-field.js';

const CHECKS = ['all_variables_defined', 'no_empty_sections'] as const;
const RULES = ['required_variable', 'section_length', 'llm_instruction_present'];

/** A rule may cover every section, so their number is bounded to keep reading linear. */
const MAX_RULES = 200;

/** Finds the sections that a name or a list of names means, and reports a name that matches none. */
type Find = (field: Field) => Section[];

/** A list may hold names or one-key maps, or be one map. */
function namedEntries(list: Field): [name: string, settings: Field][] {
  return list.items.flatMap((item): [string, Field][] => {
    const name = item.keys.length ? item.get('type', 'rule', 'check', 'name').text : item.text;
    return name === undefined ? item.keys.map((key) => [key, item.get(key)]) : [[name, item]];
  });
}

function readBound(field: Field): number | undefined {
  if (!field.isSet) return undefined;
  if (/^\d+$/.test(field.text ?? '')) return Number(field.text);
  field.error(`"${field.text}" is not a length`, 'Write a whole number of characters.');
  return undefined;
}

function readLength(rule: Field, sections: Section[]): Rule[] {
  const bounds = { min: readBound(rule.get('min', 'min_length')), max: readBound(rule.get('max', 'max_length')) };
  if (bounds.min === undefined && bounds.max === undefined) {
    rule.warn('this section_length has no min or max, so it is not checked', 'Give one, in characters.');
  }
  if ((bounds.min ?? 0) > (bounds.max ?? Infinity)) {
    rule.error(`the minimum ${bounds.min} is above the maximum ${bounds.max}`, 'Swap them, or raise the maximum.');
  }
  const { line } = rule;
  return sections
    .filter((section) => !section.repeat)
    .map((section) => ({ kind: 'section_length', id: section.key, bounds, line }));
}

function checkInstructed(rule: Field, sections: Section[], isAdvice: boolean): void {
  for (const section of sections.filter((one) => !one.repeat && !one.instruction.length && !gapsOf(one).length)) {
    if (section.template.some((part) => part.kind === 'gap')) continue;
    const message = `the section "${section.id}" has no instruction, which llm_instruction_present asks for`;
    rule.report(isAdvice ? 'warning' : 'error', section.line, message, 'Add `instruction` or an [[LLM: …]].');
  }
}

function readRule(name: string, rule: Field, find: Find, written: Section[]): Rule[] {
  const check = CHECKS.find((known) => known === name);
  const notes = {
    message: rule.get('message').text,
    advisory: /^(warn|info)/i.test(rule.get('severity', 'level').text ?? ''),
  };
  if (check) return rule.flag ? [{ kind: check, line: rule.line, ...notes }] : [];
  const bare = rule.keys.length || rule.text === name || typeof rule.value === 'boolean' ? undefined : rule;
  const subject = bare ?? rule.get('variable', 'variables', 'section', 'sections', 'section_id', 'target', 'field');
  const sections = () => (subject.isSet ? find(subject) : written);
  if (name === 'required_variable') {
    const names = (subject.isSet ? subject : rule.get('name')).items.flatMap((item) => item.text ?? []);
    if (!names.length) rule.error('this required_variable names no variable', 'Add "variable: its-name".');
    return names.map((variable) => ({ kind: name, name: variable, line: rule.line, ...notes }));
  }
  if (name === 'section_length') return readLength(rule, sections()).map((one) => ({ ...one, ...notes }));
  if (name === 'llm_instruction_present') checkInstructed(rule, sections(), notes.advisory);
  else rule.warn(`the rule "${name}" is not known, so it is not checked`, suggest(name, [...CHECKS, ...RULES]));
  return [];
}

/** Reads `validation`. What can be known of a section beforehand is marked on it, so that a fill is refused at once. */
export function readRules(validation: Field, sections: Section[], byName: ReadonlyMap<string, Section[]>): Rule[] {
  const find: Find = ({ items }) =>
    [...new Map(items.map((item) => [item.text ?? '', item]))].flatMap(([name, item]) => {
      if (!byName.has(name)) item.error(`no section has the id "${name}"`, 'Use the id of one of `sections`.');
      return byName.get(name) ?? [];
    });
  const required = find(validation.get('required_sections'));
  const copies = new Set(required.map((section) => section.repeat?.each));
  for (const section of required) section.required = !copies.has(section);

  const written = sections.filter((section) => section.slot === 'text');
  const entries = [validation.get('completeness_checks'), validation.get('rules')].flatMap(namedEntries);
  if (entries.length > MAX_RULES) {
    validation.error(`there are more than ${MAX_RULES} rules`, 'Let one rule name a list of sections.');
    return [];
  }
  const rules = entries.flatMap(([name, rule]) => readRule(name, rule, find, written));
  for (const rule of rules) {
    if (rule.kind !== 'section_length' || rule.advisory) continue;
    for (const section of byName.get(rule.id) ?? []) {
      if (section.slot === 'text' && !section.content.length && !section.sections.length) section.bounds = rule.bounds;
    }
  }
  return rules;
}
