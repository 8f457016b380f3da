import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ProtocolError } from '../../src/sources/git/byte-reader.js';
import { formatRequest, PacketReader } from '../../src/sources/git/packets.js';

const packet = (...parts) => {
  const payload = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from((payload.length + 4).toString(16).padStart(4, '0')), payload]);
};

function readerOf(parts, size = Infinity) {
  const bytes = Buffer.concat(parts.map((part) => Buffer.from(part)));
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  return new PacketReader(chunks());
}

async function packOf(reader) {
  const pieces = [];
  for await (const piece of reader.pack()) pieces.push(piece);
  return Buffer.concat(pieces);
}

test('a request counts bytes, not characters', () => {
  expect(formatRequest(['command=ls-refs'], ['ref-prefix é'])).toBe('0014command=ls-refs\n00010012ref-prefix é\n0000');
});

test('answers read the same however they are cut, with or without the mark that ends each', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.uint8Array({ maxLength: 40 })),
      fc.integer({ min: 1, max: 60 }),
      fc.constantFrom('', '0002'),
      async (pieces, size, end) => {
        const reader = readerOf(
          [
            'fetch\n\n',
            ...[packet('version 2\n'), packet('ls-refs'), '0000', end],
            ...[packet('shallow-info\n'), packet('shallow abc\n'), '0001', packet('packfile\n')],
            ...pieces.flatMap((piece) => [packet([2], 'Counting\r'), packet([1], piece), packet([1])]),
            '0000',
          ],
          size,
        );
        expect([await reader.line(), await reader.line()]).toEqual(['fetch', '']);
        expect(await reader.lines()).toEqual(['version 2', 'ls-refs']);
        expect(await packOf(reader)).toEqual(Buffer.concat(pieces));
      },
    ),
  ));

test.each([
  ['stops short', [packet('packfile\n'), '00ff\x01PACK']],
  ['is a web page', ['<html>']],
  ['is a refusal', [packet('ERR not our ref'), packet('packfile\n'), '0000']],
  ['fails midway', [packet('packfile\n'), packet([3], 'out of memory'), '0000']],
  ['has no pack', [packet('acknowledgments\n'), '0000']],
])('an answer that %s is no pack', (_, parts) => expect(packOf(readerOf(parts))).rejects.toThrow(ProtocolError));
