import { suggest } from '../../../files/text/nearest.js';
import type { OutputStyle, Template } from './template.js';
import type { Field } from './yaml-field.js';

function choice<Name extends string>(field: Field, names: readonly Name[]): Name | undefined {
  const given = field.text?.toLowerCase();
  const name = names.find((one) => one === given);
  if (given && !name) field.warn(`the style "${field.text}" is not known, so it is not applied`, suggest(given, names));
  return name;
}

function count(field: Field, least: number, most: number): number | undefined {
  const number = Number(field.text);
  if (Number.isInteger(number) && number >= least && number <= most) return number;
  if (field.isSet) field.warn(`"${field.text}" is not applied`, `Write a whole number from ${least} to ${most}.`);
  return undefined;
}

/** Reads `output.options`. They may stand under the name of their format. */
export function readStyle(given: Field, format: Template['format']): OutputStyle {
  const isByFormat = given.get(format).isSet;
  if (isByFormat) given.take('markdown', 'yaml', 'json');
  const options = isByFormat ? given.get(format) : given;
  if (format === 'markdown') {
    return {
      headings: choice(options.get('heading_style'), ['atx', 'setext']),
      code: choice(options.get('code_style'), ['fenced', 'indented']),
      lineWidth: count(options.get('line_width'), 0, 10_000),
    };
  }
  if (format === 'json')
    return { indent: count(options.get('indent'), 0, 10), sortKeys: options.get('sort_keys').flag };
  return {
    indent: count(options.get('indent'), 1, 10),
    arrays: choice(options.get('array_style'), ['block', 'flow']),
    quoteStrings: options.get('quote_strings').flag,
  };
}
