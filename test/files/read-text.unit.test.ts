import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BmadError } from '../../src/files/errors.js';
import { decodeText, readFrontMatterText, readText, readTextIfPresent } from '../../src/files/read-text.js';
import { sandbox } from '../support/sandbox.js';
import { SAVED_FORMS, windows1252 } from './saved-forms.js';

const noWarning = (warning) => expect.unreachable(warning.message);
const texts = fc.array(fc.string({ unit: 'grapheme' })).map((lines) => `# title\n${lines.join('\n')}`);

test.each(Object.entries(SAVED_FORMS))('%s reads as the clean text', (_, save) => {
  fc.assert(fc.property(texts, (text) => decodeText(save(text), 'f', noWarning) === text));
});

test('Windows-1252 reads as the clean text, with a warning that gives the line', () => {
  const text = 'first\ncafé – 5 € “net”\n';
  const warnings = [];
  expect(decodeText(windows1252(text), 'f', (warning) => warnings.push(warning))).toBe(text);
  expect(warnings).toMatchObject([{ code: 'not-utf8', file: 'f', line: 2 }]);
});

test('one Windows-1252 byte does not garble a UTF-8 file, nor one UTF-8 lookalike a Windows-1252 file', () => {
  const mixed = Buffer.concat([Buffer.from('Zoë 📋 '), windows1252('it’s')]);
  expect(decodeText(mixed, 'f', () => {})).toBe('Zoë 📋 it’s');
  expect(decodeText(windows1252('“CAFÉ”'), 'f', () => {})).toBe('“CAFÉ”');
});

test('any bytes give text without CR or NUL, or an error that names the file', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => {
      let text: string;
      try {
        text = decodeText(Buffer.from(bytes), 'f', () => {});
      } catch (error) {
        expect(error).toBeInstanceOf(BmadError);
        expect(error.diagnostic).toMatchObject({ code: 'not-text', file: 'f' });
        return;
      }
      expect(text).not.toMatch(/[\r\0]/);
    }),
    { numRuns: 1000 },
  );
});

test("UTF-16 appended to UTF-8, as PowerShell's >> does, is named", () => {
  const mixed = Buffer.concat([Buffer.from('a = 1\n'), Buffer.from('b = 2\n', 'utf16le')]);
  expect(() => decodeText(mixed, 'f', noWarning)).toThrow('a mix of UTF-8 and UTF-16');
});

test('8 MB is the limit, a folder is refused, and a missing file is nothing', () => {
  const limit = 8 * 1024 * 1024;
  const folder = sandbox({ full: 'x'.repeat(limit), over: 'x'.repeat(limit + 1) });
  expect(readText(folder.path('full'), noWarning)).toHaveLength(limit);
  expect(() => readText(folder.path('over'), noWarning)).toThrow('over the limit of 8 MB');
  expect(() => readTextIfPresent(folder.root, noWarning)).toThrow('this is a folder');
  expect(readTextIfPresent(folder.path('absent'), noWarning)).toBeUndefined();
  expect(readTextIfPresent(folder.path('full/below'), noWarning)).toBeUndefined();
});

test('a page read for its front matter is a start of its whole text, and has the same warnings and errors', () => {
  const folder = sandbox();
  const outcome = (read, file) => {
    const warnings = [];
    try {
      return { text: read(file, (warning) => warnings.push(warning)), warnings };
    } catch (error) {
      return { text: '', error: error.diagnostic };
    }
  };
  const piece = fc.constantFrom('---\n', '---\n', 'a: b\n', '\xc3\xa9', '\xe9', '\r', '\n', '\0', '\x1a');
  let shortened = 0;
  const agrees = (pieces) => {
    const file = folder.write({ page: Buffer.from(`---\n${pieces.join('')}`, 'latin1') }).path('page');
    const [head, whole] = [outcome(readFrontMatterText, file), outcome(readText, file)];
    expect(head).toEqual({ ...whole, text: whole.text.slice(0, head.text.length) });
    if (head.text === whole.text) return;
    shortened++;
    expect(head.text).toMatch(/\n---\n$/);
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 6 }), agrees), { numRuns: 1000 });
  expect(shortened).toBeGreaterThan(50);
});
