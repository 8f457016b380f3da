import fc from 'fast-check';
import { expect, test } from 'vitest';
import { outlineAfter, outlineOf } from '../../src/files/text/outline.js';

const line = fc.constantFrom(
  ...'# A|## B| ### C|text|||- item|  ## D|> ## E|```|  ~~~|<!--|-->|---|===|<rules>'.split('|'),
);
const markdown = (maxLength) => fc.array(line, { maxLength }).map((lines) => lines.join('\n'));

test('after any edit, the outline is that of a whole new scan', () => {
  const property = fc.property(markdown(30), fc.nat(), fc.nat(12), markdown(3), (text, at, length, insert) => {
    const from = at % (text.length + 1);
    const to = Math.min(text.length, from + length);
    const edited = text.slice(0, from) + insert + text.slice(to);
    expect(outlineAfter(outlineOf(text), edited, { from, to }, edited.length - text.length)).toEqual(outlineOf(edited));
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 1000) });
});
