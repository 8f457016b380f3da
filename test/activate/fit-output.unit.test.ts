import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatCompactJson } from '../../src/files/formats/format-json.js';
import { fromPlain } from '../../src/files/values.js';
import { fitOutput } from '../../src/method/activate/fit-output.js';

function partsOf(result, facts) {
  const parts = [];
  for (let part = 1; part; part = parts.at(-1).next_part) {
    const text = formatCompactJson(fitOutput(fromPlain(result), facts, { part }));
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(16_000);
    expect(text).not.toMatch(/\\ud[89a-f]/);
    parts.push(JSON.parse(text));
  }
  return parts;
}

const textsIn = (value) => (typeof value === 'string' ? value : Object.values(value).map(textsIn).join(''));

const text = fc
  .tuple(fc.constantFrom('word ', '規則', '😀', '"\n\\', '\x01'), fc.oneof(fc.nat(30), fc.nat(5000)))
  .map(([unit, count]) => unit.repeat(count));
const agent = fc.record({
  role: text,
  principles: fc.array(text, { maxLength: 4 }),
  menu: fc.array(fc.record({ code: fc.constant('A'), prompt: text }), { maxLength: 3 }),
});

test('whatever the size, each part is within the limit, and the parts hold every text in order', () => {
  fc.assert(
    fc.property(agent, fc.array(fc.record({ text }), { maxLength: 3 }), (one, facts) => {
      const parts = partsOf({ agent: one, warnings: [] }, facts);
      expect(parts.map((part) => textsIn(part.agent)).join('')).toBe(textsIn(one));
      expect(parts.map((part) => textsIn(part.facts)).join('')).toBe(textsIn(facts));
    }),
    { numRuns: 40 },
  );
});

test('each file arrives whole or by its path, and a notice comes with any that is not printed', () => {
  fc.assert(
    fc.property(fc.array(text, { maxLength: 5 }), (texts) => {
      const files = texts.map((content, index) => ({ path: `/f${index}`, size: 1, text: content }));
      const [{ facts, notice }, ...later] = partsOf({ workflow: {} }, files);
      expect(later).toEqual([]);
      expect(facts.map((fact, index) => [fact.path, fact.text ?? texts[index]])).toEqual(
        files.map((file) => [file.path, file.text]),
      );
      expect(notice !== undefined).toBe(facts.some((fact) => fact.text === undefined));
    }),
    { numRuns: 40 },
  );
});

test('the notice names the text that is cut, and the cut falls between words', () => {
  const [first, second] = partsOf({ agent: { role: 'never '.repeat(3000) } }, []);
  expect(first.notice).toContain('--part 2, which goes on with agent.role.');
  expect(second.agent.role).toMatch(/^never /);
});

test('a key that no part could hold is an error, not a loss', () => {
  expect(() => partsOf({ agent: { ['k'.repeat(20_000)]: 'x' } }, [])).toThrow('cannot be printed in parts');
});
