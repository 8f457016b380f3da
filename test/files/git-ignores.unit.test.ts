import fc from 'fast-check';
import ignore from 'ignore';
import { expect, test } from 'vitest';
import { compilePatterns } from '../../src/files/git/git-ignores.js';

const joined = (parts, maxLength, glue = '') =>
  fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength }).map((some) => some.join(glue));

test('compiling only the lines near a name gives the verdict of the whole file', () => {
  const line = joined(['a', 'B', 'ab', '.', '/', '/', '*', '**', '?', '!', '[ab]', ' ', '\\', '#'], 5);
  const folder = joined(['a', 'b', 'ab', 'A.b', 'ba', 'a ', '!a', '#'], 3, '/');
  fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), fc.array(folder, { maxLength: 6 }), (lines, folders) => {
      const text = lines.join('\n');
      const [whole, near] = [ignore({ allowRelativePaths: true }).add(text), compilePatterns(text)];
      for (const one of folders) {
        const { ignored, unignored } = whole.test(`${one}/`);
        expect(near(`${one}/`)).toBe(ignored || unignored ? ignored : undefined);
      }
    }),
    { numRuns: 3000 },
  );
});
