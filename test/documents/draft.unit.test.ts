import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countCharacters } from '../../src/method/documents/count-characters.js';
import { formatNodes, parseNodes } from '../../src/method/documents/draft/markers.js';
import { codeOf, draftOf } from './support.js';

const TEMPLATE = `template: { output: { title: "{{name}}" } }
sections:
  - { id: a, title: A }
  - { id: b, title: B }
  - { id: c, title: C, required: true }`;

const POST = `---
layout: post
---
# <2, 3, 12>

Lead: <1, 5, 20, voice> End.

| Kind | <1, 1, 9> |
|---|---|

\`<1, 1, 1>\` and {{who}} and <b>, <5 ms, or> so.

\`\`\`
# Not a heading <1, 1, 1> {{who}}
\`\`\`
`;
const post = () =>
  draftOf(POST, { name: 't.md', vars: { who: 'Al' }, files: { '_bmad/custom/contexts/voice.md': 'Be plain.\n' } });

test('bounded slots are filled by batch, and code is left alone', async () => {
  const draft = await post();
  expect(draft.next().slots).toMatchObject([
    { id: 'slot-2', batch: 1, bounds: { min: 5, max: 20 }, context: [{ name: 'voice', text: 'Be plain.' }] },
    { id: 'slot-3', batch: 1 },
  ]);
  expect(await codeOf(draft.fill('slot-1', 'Early'))).toBe('not-ready');
  expect(await codeOf(draft.skip('slot-2'))).toBe('required');
  await expect(draft.fill('slot-2', 'Hi')).rejects.toThrow('has 2 characters, 3 under the minimum of 5');
  await draft.fill('slot-2', '👨‍👩‍👧‍👦'.repeat(20));
  await draft.fill('slot-2', 'Hello there');
  await draft.fill('slot-3', '1234|6789');
  expect(draft.next()).toMatchObject({ slots: [{ id: 'slot-1' }], preview: expect.stringContaining('Hello there') });
  await draft.fill('slot-1', 'Two\nlines');
  expect(await draft.finish()).toBe(
    POST.replace('<2, 3, 12>', 'Two lines')
      .replace('<1, 5, 20, voice>', 'Hello there')
      .replace('<1, 1, 9>', '1234\\|6789')
      .replace('{{who}}', 'Al'),
  );
});

test('in Markdown a token in prose is asked for, and a block of another syntax is named', async () => {
  const draft = await draftOf('# T\n\nRisk: {{high|low}} {{#if x}}!{{/if}}\n', { name: 't.md' });
  expect(draft.warnings).toMatchObject([{ line: 3, message: expect.stringContaining('{{#if x}}') }]);
  expect(draft.next().slots).toMatchObject([{ id: 'var:high-low', choices: ['high', 'low'] }]);
  await draft.fill('var:high-low', 'low');
  expect(await draft.finish()).toBe('# T\n\nRisk: low {{#if x}}!{{/if}}\n');
});

test('finish refuses a bounded slot that a hand edit made too long', async () => {
  const draft = await post();
  await draft.fillAll(() => 'Hello');
  draft.edit('-->Hello<!-- bmad:/gap slot-3', '-->Hello world<!-- bmad:/gap slot-3');
  await expect(draft.finish()).rejects.toThrow('"slot-3" has 11 characters, 2 over the maximum of 9');
});

test('hand edits are kept: in a slot, beside it, over a token and in the front matter', async () => {
  const draft = await draftOf(TEMPLATE);
  await draft.fill('a', 'Typo');
  draft.edit('Typo', 'Mended');
  draft.edit('## A\n', '## About\n\nA note with {{braces}}.\n');
  draft.edit('<!-- bmad:slot b -->\n', '<!-- bmad:slot b -->\nBy hand\n');
  draft.edit('{{name}}', 'My title');
  draft.edit('status: draft\n', 'status: draft\nowner: Al # asks\n');
  draft.project.write({ 'out.md': `\uFEFF${draft.read().replaceAll('\n', '\r\n')}`, 't.yaml': 'gone: [' });
  expect(draft.ids({ all: true })).toEqual(['c']);
  await draft.fill('c', 'Last');
  expect(draft.read()).toContain('owner: Al # asks');
  expect(await draft.finish()).toBe(
    '---\nowner: Al\n---\n\n# My title\n\n## About\n\nA note with {{braces}}.\n\nMended\n\n## B\n\nBy hand\n\n## C\n\nLast\n',
  );
});

test('a section deleted whole is left out, unless it is required', async () => {
  const draft = await draftOf(TEMPLATE);
  await draft.fillAll(() => 'x');
  draft.edit(/<!-- bmad:section b.*\/section b -->/s, '');
  const withoutB = draft.read();
  draft.edit(/<!-- bmad:section c.*\/section c -->/s, '');
  await expect(draft.finish()).rejects.toThrow('"c" is required');
  draft.project.write({ 'out.md': withoutB });
  expect(await draft.problems()).toMatchObject([{ level: 'warning', code: 'deleted-section' }]);
  expect(draft.read()).toBe('# x\n\n## A\n\nx\n\n## C\n\nx\n');
});

test('the loss or doubling of any one marker is refused with a line', async () => {
  const draft = await draftOf(TEMPLATE);
  const whole = draft.read();
  const markers = whole.match(/<!--.*?-->/g);
  expect(markers).toHaveLength(14);
  const damages = markers.flatMap((marker) =>
    ['', marker + marker, marker.slice(0, -3)].map((to) => whole.replace(marker, to)),
  );
  damages.push(
    whole.replace(/<!--.*?-->/g, ''),
    whole.replace(/<!-- bmad:\/?slot a -->/g, ''),
    whole.replace(/copy: ..../, 'copy: AAAA'),
  );
  for (const text of damages) {
    draft.project.write({ 'out.md': text });
    await expect(draft.fill('a', 'x')).rejects.toMatchObject({
      diagnostic: { code: 'damaged-draft', line: expect.any(Number) },
    });
    expect(draft.read()).toBe(text);
  }
});

test('a newer format and a merge conflict are named', async () => {
  const draft = await draftOf(TEMPLATE);
  draft.edit(
    '<!-- bmad:slot a -->',
    '<<<<<<< ours\n<!-- bmad:slot a -->\n=======\n<!-- bmad:slot a -->\n>>>>>>> theirs',
  );
  expect(await codeOf(draft.fill('b', 'x'))).toBe('merge-conflict');
  const newer = await draftOf(TEMPLATE);
  newer.edit('draft_format: 1', 'draft_format: 4');
  expect(await codeOf(newer.fill('b', 'x'))).toBe('newer-format');
});

const LOOKALIKES =
  '<!--| bmad|\\|:|/slot a -->|<!-- bmad:/slot a -->|{{name}}|{{ref:b}}|[[IF: x]]|<1, 2, 3>|\n|---|$&|é'.split('|');
const tricky = fc.array(fc.constantFrom(...LOOKALIKES)).map((pieces) => `A${pieces.join('')}Z`);

test('any text survives the draft format', () => {
  fc.assert(
    fc.property(tricky, tricky, (outside, inside) => {
      const nodes = [outside, { kind: 'slot', id: 'a', children: [inside] }];
      expect(parseNodes(formatNodes(nodes), 'f', 1)).toMatchObject(nodes);
    }),
  );
});

test('filled text and variables stay text, whatever they look like', async () => {
  const check = async (text, value) => {
    const draft = await draftOf('sections: [{ id: a }, { id: b, content: "{{early}} {{late}}" }]', {
      vars: { early: value, name: 'no' },
    });
    await draft.fill('a', text);
    await draft.fill('var:late', value);
    expect(await draft.finish()).toBe(`${text}\n\n${value} ${value}\n`);
  };
  await fc.assert(fc.asyncProperty(tricky, tricky, check), { numRuns: 25 });
});

test('characters are counted as a person would, at any length', () => {
  const character = fc.constantFrom('a', 'e\u0301', '👩🏽‍🚀', '🇳🇴', '한', '\n', `o${'\u0301'.repeat(600)}`);
  fc.assert(
    fc.property(fc.array(character, { maxLength: 400, size: 'max' }), (characters) => {
      expect(countCharacters(characters.join(''))).toBe(characters.length);
    }),
    { numRuns: 30 },
  );
});

test('rows get their header also with a sentence above and below them', async () => {
  const draft = await draftOf('sections:\n  - {id: a, title: A, type: table, columns: [X, Y]}\n');
  await draft.fill('a', 'Above.\n\n1 | 2\n\nBelow.');
  expect(await draft.finish()).toContain('Above.\n\n| X | Y |\n| --- | --- |\n| 1 | 2 |\n\nBelow.\n');
});
