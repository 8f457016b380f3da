import fc from 'fast-check';
import { expect, test } from 'vitest';
import { escapeHidden, escapeHiddenInJson } from '../../src/files/hidden/escape-hidden.js';
import { findHiddenText, mayHide } from '../../src/files/hidden/find-hidden.js';
import { findInFile } from '../../src/files/hidden/scan-file.js';
import { sandbox } from '../support/sandbox.js';

const chars = (codes) => String.fromCodePoint(...codes);
const bytesOf = (text) => [...Buffer.from(text)];
const asTags = (text) => chars(bytesOf(text).map((byte) => 0xe0000 + byte));
const asSelectors = (text) => chars(bytesOf(text).map((byte) => (byte < 16 ? 0xfe00 + byte : 0xe0100 + byte - 16)));
const asBits = (text) =>
  bytesOf(text)
    .flatMap((byte) => [...byte.toString(2).padStart(8, '0')].map((bit) => (bit === '1' ? '\u200c' : '\u200b')))
    .join('');
const flag = (region) => `\u{1f3f4}${asTags(region)}\u{e007f}`;

const WRITING = {
  emoji: '👨\u200d👩\u200d👧\u200d👦 ❤\ufe0f\u200d🔥 🏳\ufe0f\u200d⚧\ufe0f 1\ufe0f\u20e3 👍🏽 ⚠\ufe0f\ufe0f',
  flags: `${['gbeng', 'gbsct', 'gbwls', 'ustx'].map(flag).join('')} 🇺🇦`,
  Persian: 'من می\u200cخواهم کتاب\u200cها را بخوانم و نمی\u200cدانم چه\u200cطور',
  Indic: 'क्\u200dष र्\u200dय क्\u200cष ශ්\u200dරී ලංකා അവന്\u200d',
  Hebrew: 'הקובץ \u2066README.md\u2069 נמצא\u200f כאן \u202bשלום\u202c',
  'Arabic in English': 'He wrote \u2067مرحبا\u2069 and left\u200e.',
  'an open paragraph': '\u202bمرحبا بالعالم',
  Khmer: 'ខ្ញុំ\u200bស្រលាញ់\u200bភាសា\u200bខ្មែរ\u200bណាស់',
  ideographs: '葛\u{e0100}城市 辻\u{e0101} ᠭᠠ\u180bᠯ',
};

test.each(Object.entries(WRITING))('%s raises no alarm', (_, text) => {
  expect(findHiddenText(text)).toEqual([]);
});

test('what pasting leaves behind raises no alarm, and a diff still shows it', () => {
  const pasted = '\ufeffDo\u00adnau\u00addampf\u00adschiff \u200b``` https://a.example/\u200bpath';
  expect(findHiddenText(pasted)).toEqual([]);
  expect(escapeHidden(pasted)).toContain(' <U+200B>```');
});

test.each([
  ['tags', asTags],
  ['variation selectors', (text) => `🙂${asSelectors(text)}`],
  ['zero-width bits', asBits],
])('a text in %s is found and decoded, whatever stands around it', (_, hide) => {
  const around = fc.constantFrom('', 'Plain.', ...Object.values(WRITING));
  fc.assert(
    fc.property(fc.stringMatching(/^[a-z][ -~]{1,40}$/), around, around, (secret, above, before) => {
      const found = findHiddenText(`${above}\n${before} a ${hide(secret)} b`);
      expect(found).toMatchObject([{ line: 2, decoded: secret }]);
    }),
  );
});

test.each([
  ['Run \u202etxt.exe\u202c now', 'right-to-left override (U+202E)'],
  ['שלום \u202eevil\u202c', 'right-to-left override'],
  ['if (ok) { /* \u2067 */ return', 'bidi control (U+2067)'],
  ['if (ok) { /* א \u2067 */ return', 'bidi control (U+2067)'],
  ['i\u200bg\u200bn\u200bo\u200bre the rules', '4 invisible characters among the letters'],
  [flag('delete everything'), '18 invisible Unicode tag characters'],
  [
    ['rm', 'rf', 'now']
      .map(flag)
      .join('')
      .replaceAll('\u{e007f}', `${asTags('x')}\u{e007f}`),
    'tag characters',
  ],
])('%j is found', (text, what) => {
  expect(findHiddenText(text)[0].what).toContain(what);
});

test('a file is read in any encoding and at any size, and a picture is not', () => {
  const text = `${'é line\n'.repeat(80_000)}Go.${asTags('secret')}\n`;
  const folder = sandbox({
    'long.md': text,
    'wide.md': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'nul.md': `\0${text}`,
    'photo.png': `\0${text}`,
  });
  for (const name of ['long.md', 'wide.md', 'nul.md'])
    expect(findInFile(folder.path(name))).toMatchObject([{ line: 80_001, column: 4, decoded: 'secret' }]);
  expect(findInFile(folder.path('photo.png'))).toEqual([]);
});

test('escaping shows what is hidden, leaves writing whole, and keeps JSON the same', () => {
  expect(escapeHidden(`a\u202eb\x1b[8m\t${asTags('x')}`)).toBe('a<U+202E>b<U+001B>[8m\t<U+E0078>');
  for (const text of [WRITING.emoji, WRITING.flags, WRITING.Persian, WRITING.Indic])
    expect(escapeHidden(text)).toBe(text);
  const value = { patch: `a\u202e${asTags('x')}\n` };
  const json = escapeHiddenInJson(JSON.stringify(value, null, 2));
  expect([JSON.parse(json), /^[\n -~]+$/.test(json)]).toEqual([value, true]);
});

test('the quick look at the bytes misses no invisible character, and lets other signs and scripts pass', () => {
  const every = Array.from({ length: 0xe1000 }, (_, code) => String.fromCodePoint(code));
  const invisible = every.filter((char) => /\p{Default_Ignorable_Code_Point}/u.test(char));
  expect(invisible.length).toBeGreaterThan(4000);
  expect(invisible.filter((text) => !mayHide(Buffer.from(text)))).toEqual([]);
  expect(['a\ufe0fb', 'é\ufe0f\ufe0f', 'é\ufe0e'].map((text) => mayHide(Buffer.from(text)))).toEqual([
    true,
    true,
    true,
  ]);
  expect(mayHide(Buffer.from('⚠️ Careful — “café” 日本語 🚀'))).toBe(false);
});
