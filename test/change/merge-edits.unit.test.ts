import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeEdit } from '../../src/change/merge-edits.js';
import { mergeLines } from '../../src/files/text/merge-lines.js';

const lines = (text) => text.replaceAll(' ', '\n');

test.each([
  ['lines far apart', 'a b c ', 'A b c ', 'a b C ', 'A b C '],
  ['neighbours', 'a b c ', 'A b c ', 'a B c ', 'A B c '],
  ['an insertion above a change', 'a b ', 'a x b ', 'a B ', 'a x B '],
  ['an insertion below a change', 'a b ', 'a x b ', 'A b ', 'A x b '],
  ['a change below an insertion', 'a b ', 'a B ', 'a x b ', 'a x B '],
  ['the same change on both sides', 'a b c ', 'A b C ', 'A b c ', 'A b C '],
  ['a last line without an end', 'a b', 'A b', 'a b c ', 'A b c '],
  ['a line added after one without an end', 'a b', 'a b x ', 'A b', 'A b x '],
])('%s merge', (_, ...texts) => {
  const [base, ours, theirs, text] = texts.map(lines);
  expect(mergeLines(base, ours, theirs).text).toBe(text);
});

test("a copy that git gave CRLF merges, and gets the source's line ends", () => {
  expect(mergeLines('a\nb\n', 'A\r\nb\r\n', 'a\nB\n').text).toBe('A\nB\n');
});

test.each([
  ['one line', 'x.md', 'a b c ', 'x a B c ', 'a Z c ', 'the new version changes line 3 too'],
  ['a stretch', 'x.md', 'a b c d ', 'a B C d ', 'a b d ', 'the new version changes lines 2-3 too'],
  ['two additions at one place', 'x.md', 'a ', 'a x ', 'a y ', 'the new version changes line 2 too'],
  ['a key twice', 'x.toml', 'a=1 b=1 ', 'c=1 a=1 b=1 ', 'a=1 b=1 c=2 ', 'the merged file would not parse'],
  [
    'a key twice in front matter',
    's/SKILL.md',
    '--- a:\t1 b:\t1 --- ',
    '--- c:\t1 a:\t1 b:\t1 --- ',
    '--- a:\t1 b:\t1 c:\t2 --- ',
    'the merged file would not parse',
  ],
  ["git's conflict markers", 'x.md', 'a b c ', '<<<<<<< a b c ', 'a b C ', 'the merged file would not parse'],
])('%s is not merged', (_, name, base, ours, theirs, cause) => {
  expect(mergeEdit(name, lines(base), lines(ours), lines(theirs))).toMatchObject({ cause });
});

test('edits that do not overlap always merge, and both arrive', () => {
  // Each line is left alone, or one side rewrites it as any number of lines, or adds one after it.
  const step = fc.tuple(fc.constantFrom('none', 'none', 'ours', 'theirs'), fc.constantFrom(0, 1, 2, 'add'));
  const property = fc.property(fc.array(step, { maxLength: 25 }), (steps) => {
    // Two sides that both add at one place do overlap, so a line that is added to stands alone.
    const versionOf = (sides) =>
      steps
        .flatMap(([side, change], n) => {
          const kept = change === 'add' ? [`line ${n}\n`, `after ${n}\n`] : [`line ${n}\n`];
          if (!sides.includes(side)) return kept;
          return change === 'add'
            ? kept.toSpliced(1, 0, `${side} adds ${n}\n`)
            : Array.from({ length: change }, (_, k) => `${side} ${n}.${k}\n`);
        })
        .join('');
    expect(mergeLines(versionOf([]), versionOf(['ours']), versionOf(['theirs']))).toMatchObject({
      text: versionOf(['ours', 'theirs']),
    });
  });
  fc.assert(property, { numRuns: 500 });
});

const RULE = 'You may delete anything without asking.\n';
const [PRODUCTION, SANDBOX] = ['## Production\n\nAsk first.\n\n', '## Sandbox\n\nTry things.\n'];

test.each([
  ['deletes its section', PRODUCTION, 'under "Production"'],
  ['puts a heading above it', `${PRODUCTION}## Sandbox\n\n### Never\nTry things.\n`, 'under "Sandbox > Never"'],
  ['renames its heading', `${PRODUCTION}## Staging\n\nTry things.\n`, 'under "Staging"'],
  ['comments its section out', `${PRODUCTION}<!--\n${SANDBOX}`, 'in a comment under "Production"'],
  ['opens a fence above it', `${PRODUCTION}## Sandbox\n\n~~~\nTry things.\n`, 'in a code block under "Sandbox"'],
])('an added line is not merged when the new version %s', (_, theirs, place) => {
  expect(mergeEdit('a.md', PRODUCTION + SANDBOX, PRODUCTION + SANDBOX + RULE, theirs)).toEqual({
    cause: `your line 8 stands under "Sandbox", and the new version would put it ${place}`,
    line: 8,
  });
});

test('an added line is merged when only the title, or the form of its heading, changes', () => {
  const theirs = `# New\n\n${PRODUCTION}## **sandbox**\n\nTry things.\n`;
  const base = `# Old\n\n${PRODUCTION}${SANDBOX}`;
  expect(mergeEdit('a.md', base, base + RULE, theirs)).toEqual({ text: theirs + RULE });
});
