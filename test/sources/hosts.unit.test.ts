import { expect, test } from 'vitest';
import { lastAnswer, withoutTrace } from '../../src/sources/git/http-trace.js';
import { parseSource } from '../../src/sources/parse-source.js';
import { secondsToWait } from '../../src/sources/retry.js';
import { findTwins } from '../../src/sources/twin-names.js';
import { goesDirect } from '../../src/sources/web/proxy.js';

test.each([
  ['docs.example.test', 'example.test', true],
  ['example.test', 'other.test, .EXAMPLE.test', true],
  ['example.test.', 'example.test', true],
  ['badexample.test', 'example.test', false],
  ['example.test', 'docs.example.test,', false],
  ['example.test', '', false],
  ['10.1.2.3', '10.0.0.0/8', true],
  ['10.1.2.3', '10.0.0.0/16,2.3,10.0.0.0/99,::/0', false],
  ['[::1]', '::1', true],
])('%s with NO_PROXY=%s goes direct: %s', (host, noProxy, isDirect) => {
  expect(goesDirect(new URL(`https://${host}/`), noProxy)).toBe(isDirect);
});

test.each([
  ['7', 7],
  ['Thu, 01 Jan 1970 00:01:00 GMT', 50],
  ['Thu, 01 Jan 1970 00:00:01 GMT', 0],
  ['soon', 0],
  [undefined, 0],
])('Retry-After: %s is %i seconds', (header, seconds) => expect(secondsToWait(header, 10_000)).toBe(seconds));

test("git's trace tells the last answer, and none of it is taken for a complaint", () => {
  const traced = (...entries) => entries.map((entry) => `12:00:00.000001 http.c:623   ${entry}\n`).join('');
  const refused = traced(
    '== Info: set certificate locations:\n  CAfile: ca-certificates.crt',
    '=> Send header: GET /',
    '<= Recv header: HTTP/2 429',
    '<= Recv header: retry-after: 3',
  );
  expect(lastAnswer(refused)).toEqual({ status: '429', retryAfter: '3' });
  expect(lastAnswer(refused + traced('=> Send header: GET /'))).toEqual({});
  expect(withoutTrace(`${refused}fatal: no\n  redirect: x\n`)).toBe('fatal: no\n  redirect: x\n');
});

test.each([
  ['https://github.com/o/r/releases/download/v1/pdf.skill', true],
  ['https://github.com/o/r/releases/latest/download/pdf.skill', true],
  ['https://gitlab.com/g/s/r/-/releases/v1/downloads/pdf.skill', true],
  ['https://github.com/o/r/blob/main/dist/pdf.skill', true],
  ['https://raw.githubusercontent.com/o/r/main/pdf.skill', true],
  ['https://github.com/o/pdf.skill', false],
  ['o/pdf.skill', false],
  ['https://github.com/o/r/tree/main/pdf.skill', false],
  ['https://github.com/o/r/tree/main/releases/download/v1/pdf', false],
])('%s is an archive: %s', (address, isArchive) => {
  expect(parseSource(address, '/nowhere').identity.startsWith('archive:')).toBe(isArchive);
});

test.each([
  [['a/readme.md', './a/README.md', 'b/readme.md'], { 'a/readme.md': 'a/README.md' }],
  [['caf\u00e9.md', 'cafe\u0301.md'], { 'caf\u00e9.md': 'cafe\u0301.md' }],
  [['Docs', 'docs/a.md'], { Docs: 'docs' }],
  [['Docs/a.md', 'docs/a.md', 'docs/b.md'], { 'docs/a.md': 'Docs/a.md' }],
  [['a.md', 'a.md'], {}],
])('of %j, a disk that ignores case and form leaves out %j', (files, expected) => {
  const twins = findTwins(files, (name) => name.toLowerCase().normalize('NFD'));
  expect(Object.fromEntries(twins.map((gap) => [gap.path, gap.twin]))).toEqual(expected);
  expect(findTwins(files, (name) => name)).toEqual([]);
});
