// The library writes YAML 1.2. Skills read our files with PyYAML, which reads 1.1, so some text needs quotes that 1.2 does not.
import type { Scalar, ScalarTag, Tags } from 'yaml';

/** Line breaks of YAML 1.1, and characters that it allows only as escapes. */
const NEEDS_ESCAPE = /[\x7f-\x9f\u2028\u2029\ufffe\uffff]/g;

/** What YAML 1.1 takes for a boolean, a number, a date, a merge key or a default value. */
const NOT_TEXT = new RegExp(
  `^(?:${[
    /[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF|=|<</,
    /[-+]?(?:0b[01_]+|0x[\da-fA-F_]+|\d[\d_]*(?::[0-5]?\d)*(?:\.[\d_]*(?:[eE][-+]\d+)?)?|\.\d[\d_]*(?:[eE][-+]\d+)?)/,
    /\d{4}-\d\d?-\d\d?(?:(?:[Tt]| +)\d\d?:\d\d:\d\d(?:\.\d*)?(?: *(?:Z|[-+]\d\d?(?::\d\d)?))?)?/,
  ]
    .map(({ source }) => source)
    .join('|')})$`,
);

const escapeOf = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

function withQuotes(tag: ScalarTag): ScalarTag {
  const write = tag.stringify as NonNullable<ScalarTag['stringify']>;
  const stringify: typeof write = (node, context, ...callbacks) => {
    const text = String(node.value);
    const quoted = () =>
      write({ ...node, type: 'QUOTE_DOUBLE' } as Scalar, context, ...callbacks).replace(NEEDS_ESCAPE, escapeOf);
    // A block that holds only blank lines would lose its spaces.
    if (text.search(NEEDS_ESCAPE) !== -1 || /^\n* [ \n]*\n *$|^\n+ +$/.test(text)) return quoted();
    const written = write(node, context, ...callbacks);
    // What a person wrote without quotes stays so.
    if (node.source === text || /^["'|>]/.test(written)) return written;
    return NOT_TEXT.test(text) || text.includes('\t') || (context.inFlow && /\?|^:/.test(text)) ? quoted() : written;
  };
  return { ...tag, stringify };
}

/** For the library's `customTags` option. */
export const quoteForOlderReaders = (tags: Tags): Tags =>
  tags.map((tag) => (typeof tag === 'object' && tag.tag.endsWith(':str') ? withQuotes(tag as ScalarTag) : tag));
