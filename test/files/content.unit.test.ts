import { createHash } from 'node:crypto';
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { binaryContent, hashFile, writeContent } from '../../src/files/content.js';
import { sandbox } from '../support/sandbox.js';

const sha256 = (text) => createHash('sha256').update(text).digest('hex');

test('a file is copied whole, and hashed with CRLF as LF unless it is binary, wherever its chunks end', () => {
  const folder = sandbox();
  const lead = fc.oneof(fc.constant(0), fc.integer({ min: 256 * 1024 - 6, max: 256 * 1024 }));
  const tail = fc.string({ unit: fc.constantFrom('\r', '\r', '\n', '\n', 'a', '\0'), maxLength: 6 });
  const property = fc.property(lead, tail, (length, end) => {
    const text = 'x'.repeat(length) + end;
    const from = folder.write({ file: text }).path('file');
    expect(hashFile(from)).toEqual({
      rawHash: sha256(text),
      hash: sha256(text.includes('\0') ? text : text.replaceAll('\r\n', '\n')),
    });
    fs.rmSync(folder.path('copy'), { force: true });
    writeContent({ from }, folder.path('copy'));
    expect(folder.read('copy') === text).toBe(true);
  });
  fc.assert(property, { numRuns: 300 });
});

test('content in more parts than one system call takes is written whole, with the hash of the file', () => {
  const parts = Array.from({ length: 3000 }, (_, n) => Buffer.from(n % 7 ? `${n}\r\n\0` : ''));
  const [content, file] = [binaryContent(parts), sandbox().path('pack')];
  writeContent(content, file);
  expect(fs.readFileSync(file).equals(Buffer.concat(parts))).toBe(true);
  expect(content).toMatchObject(hashFile(file));
});
