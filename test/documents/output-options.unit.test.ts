import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseBlocks } from '../../src/files/text/scan-markdown.js';
import { styleMarkdown } from '../../src/method/documents/output/style-markdown.js';
import { draftOf } from './support.js';

async function finished(output, texts) {
  const draft = await draftOf(`template: { output: { title: T, ${output} } }
sections: [{ id: z, title: Z }, { id: list, title: 1. List, type: bullet-list }]`);
  for (const [id, text] of Object.entries(texts)) await draft.fill(id, text);
  expect(draft.warnings).toEqual([]);
  return draft.finish();
}

test('Markdown takes heading_style, code_style and line_width', async () => {
  const z = 'one two three four five\n```js\nrun(a, very, long, line)\n```\n\n```mermaid\npie\n```';
  expect(
    await finished('options: { heading_style: setext, code_style: indented, line_width: 14 }', {
      z,
      list: 'one two three - four five',
    }),
  ).toBe(
    'T\n===\n\nZ\n---\n\none two three\nfour five\n\n    run(a, very, long, line)\n\n```mermaid\npie\n```\n\n## 1. List\n\n- one two\n  three - four\n  five\n',
  );
  expect(styleMarkdown('Top\n---\n\n    code\n', { headings: 'atx', code: 'fenced' })).toBe(
    '## Top\n\n```\ncode\n```\n',
  );
});

test('YAML takes indent, array_style and quote_strings, and JSON indent and sort_keys', async () => {
  const texts = { z: 'last', list: 'a\nb' };
  expect(await finished('format: yaml, options: { indent: 4 }', texts)).toBe(
    'title: T\nz: last\nlist:\n    - a\n    - b\n',
  );
  expect(
    await finished(
      'format: yaml, options: { yaml: { array_style: flow, quote_strings: true }, json: { indent: 1 } }',
      texts,
    ),
  ).toBe('title: "T"\nz: "last"\nlist: ["a", "b"]\n');
  expect(await finished('format: json, options: { indent: 0, sort_keys: true }', texts)).toBe(
    '{"list":["a","b"],"title":"T","z":"last"}\n',
  );
});

test('no style changes the blocks of a document, or its words', () => {
  const word = fc.constantFrom(
    ...'word longer-word - + * 1. 2) # ## > --- === ``` ~~~ <div> `a b` | _ [a]: \\'.split(' '),
  );
  const line = fc
    .tuple(fc.constantFrom('', '', '- ', '> ', '1. ', '  ', '    ', '## ', '# '), fc.array(word, { maxLength: 8 }))
    .map(([lead, words]) => `${lead}a ${words.join(' ')}`);
  const text = fc
    .array(fc.oneof(line, fc.constantFrom('', '', '```\ncode\n```', '---')), { maxLength: 6 })
    .map((lines) => `A\n\n${lines.join('\n')}\n`);
  const style = fc.record({
    headings: fc.constantFrom('atx', 'setext'),
    code: fc.constantFrom('fenced', 'indented'),
    lineWidth: fc.integer({ min: 1, max: 30 }),
  });
  const shapeOf = (markdown) => {
    const names = [];
    parseBlocks(markdown).iterate({
      enter: ({ name }) => void names.push(name.replace(/^(ATX|Setext)/, '').replace('FencedCode', 'CodeBlock')),
    });
    return [
      names.filter((name) => /Heading|Paragraph|List$|Item|Block|Rule|Table$/.test(name)),
      markdown.match(/[a-z]+/g),
    ];
  };
  fc.assert(
    fc.property(
      text,
      style,
      (before, chosen) => void expect(shapeOf(styleMarkdown(before, chosen))).toEqual(shapeOf(before)),
    ),
    { numRuns: 1000 },
  );
});
