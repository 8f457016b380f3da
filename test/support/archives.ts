import { gzipSync } from 'node:zlib';
import { Header } from 'tar';

// Both are built entry by entry, so that they can hold what no well-behaved packer would write.

export function tarball(entries) {
  const blocks = entries.flatMap(({ text = '', ...fields }) => {
    const header = new Header({ type: 'File', mode: 0o644, size: Buffer.byteLength(text), ...fields });
    header.encode();
    return [header.block, Buffer.from(text), Buffer.alloc(-Buffer.byteLength(text) & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

/** Little-endian numbers, each given with its width in bytes. */
const numbers = (...pairs) =>
  Buffer.concat(pairs.map(([value, width]) => Buffer.from(new BigUint64Array([BigInt(value)]).buffer, 0, width)));

export function zip(entries) {
  const [bodies, listings] = [[], []];
  let offset = 0;
  for (const { path, text = '', mode = 0o100644, size = Buffer.byteLength(text), crc } of entries) {
    // A gzip file is a header, the same compressed bytes as in a zip, their checksum and their size.
    const gzip = gzipSync(text);
    const [name, data] = [Buffer.from(path), gzip.subarray(10, -8)];
    const checksum = crc ?? gzip.readUInt32LE(gzip.length - 8);
    const shared = numbers(
      [20, 2],
      [0, 2],
      [8, 2],
      [0, 4],
      [checksum, 4],
      [data.length, 4],
      [size, 4],
      [name.length, 2],
      [0, 2],
    );
    bodies.push(Buffer.concat([numbers([0x04034b50, 4]), shared, name, data]));
    listings.push(
      Buffer.concat([numbers([0x02014b50, 4], [0x314, 2]), shared, numbers([0, 8], [mode, 2], [offset, 4]), name]),
    );
    offset += bodies.at(-1).length;
  }
  const listing = Buffer.concat(listings);
  const end = numbers(
    [0x06054b50, 4],
    [0, 4],
    [entries.length, 2],
    [entries.length, 2],
    [listing.length, 4],
    [offset, 4],
    [0, 2],
  );
  return Buffer.concat([...bodies, listing, end]);
}

export const entriesOf = (files) => Object.entries(files).map(([path, text]) => ({ path, text }));
