import { isUtf8 } from 'node:buffer';
import { createWriteStream, mkdirSync } from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { type Entry, getFileNameLowLevel, type Options, open, type ZipFile } from 'yauzl';
import { BmadError, systemCode } from '../../files/errors.js';
import type { Link } from '../links.js';
import { withoutTwins } from '../twin-names.js';
import { badArchive, checkEntry, type Extracted } from './check-entry.js';

const UTF8_FLAG = 0x800;
const FILE_TYPE = 0o170000;
const LINK_TYPE = 0o120000;
const MAX_LINK_BYTES = 4096;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** Passes the bytes on, and fails at the end if they are damaged. yauzl leaves this check to its caller. */
async function* checked(chunks: AsyncIterable<Buffer>, entry: Entry): AsyncGenerator<Buffer> {
  let crc = -1;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at++)
      crc = (crc >>> 8) ^ (CRC_TABLE[(crc ^ (chunk[at] as number)) & 255] as number);
    yield chunk;
  }
  if (~crc >>> 0 !== entry.crc32) throw new Error(`"${nameOf(entry)}" is damaged`);
}

/** macOS and older `zip` programs write names in UTF-8 without saying so. */
function nameOf({ generalPurposeBitFlag: flags, fileNameRaw: bytes, extraFields }: Entry): string {
  return getFileNameLowLevel(isUtf8(bytes) ? flags | UTF8_FLAG : flags, bytes, extraFields, false);
}

function listEntries(zip: ZipFile, count: (size: number) => void): Promise<Entry[]> {
  return new Promise((resolve, reject) => {
    const entries: Entry[] = [];
    zip.on('error', reject).on('end', () => resolve(entries));
    zip.on('entry', (entry: Entry) => {
      try {
        count(entry.uncompressedSize);
        // The Finder puts each file's attributes in a folder beside the real content.
        if (!/^__MACOSX\/|\/$/.test(nameOf(entry))) entries.push(entry);
        zip.readEntry();
      } catch (error) {
        reject(error);
      }
    });
    zip.readEntry();
  });
}

/** Writes the files. `count` is given each file's size. */
export async function extractZip(
  file: string,
  folder: string,
  label: string,
  count: (size: number) => void,
): Promise<Extracted> {
  const links: Link[] = [];
  let zip: ZipFile | undefined;
  try {
    // Names are checked below. yauzl's own check refuses the folder "/", which Dropbox puts in each zip.
    const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
    zip = await promisify<string, Options, ZipFile>(open)(file, options);
    const read = promisify<Entry, Readable>(zip.openReadStream.bind(zip));
    const entries = await listEntries(zip, count);
    const { keeps, twins } = withoutTwins(entries.map(nameOf), folder);
    for (const entry of entries) {
      const name = nameOf(entry);
      checkEntry(label, name);
      if (!keeps(name)) continue;
      if (entry.isEncrypted()) throw badArchive(label, 'it has a password');
      const target = path.join(folder, name);
      const mode = entry.externalFileAttributes >>> 16;
      mkdirSync(path.dirname(target), { recursive: true });
      const bytes = Readable.from(checked(await read(entry), entry));
      if ((mode & FILE_TYPE) === LINK_TYPE && entry.uncompressedSize <= MAX_LINK_BYTES) {
        const link = { path: name, target: await text(bytes) };
        checkEntry(label, name, { ...link, isSymbolic: true });
        links.push(link);
      } else {
        await pipeline(bytes, createWriteStream(target, { mode: mode & 0o100 ? 0o777 : 0o666 }));
      }
    }
    return { links, twins };
  } catch (error) {
    if (error instanceof BmadError || systemCode(error)) throw error;
    throw badArchive(label, (error as Error).message);
  } finally {
    zip?.close();
  }
}
