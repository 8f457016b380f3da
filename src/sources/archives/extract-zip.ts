import { createWriteStream, mkdirSync } from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { type Entry, type Options, open, type ZipFile } from 'yauzl';
import { BmadError, systemCode } from '../../files/errors.js';
import type { Link } from '../links.js';
import { badArchive, checkEntry } from './check-entry.js';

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
  if (~crc >>> 0 !== entry.crc32) throw new Error(`"${entry.fileName}" is damaged`);
}

/** macOS and older `zip` programs write names in UTF-8 without saying so. */
function nameOf(entry: Entry): string {
  const utf8 = entry.generalPurposeBitFlag & UTF8_FLAG ? undefined : entry.fileNameRaw.toString();
  return utf8 === undefined || utf8.includes('\ufffd') ? entry.fileName : utf8.replaceAll('\\', '/');
}

function listEntries(zip: ZipFile, count: (size: number) => void): Promise<Entry[]> {
  return new Promise((resolve, reject) => {
    const entries: Entry[] = [];
    zip.on('error', reject).on('end', () => resolve(entries));
    zip.on('entry', (entry: Entry) => {
      try {
        count(entry.uncompressedSize);
        // The Finder puts each file's attributes in a folder beside the real content.
        if (!/^__MACOSX\/|\/$/.test(entry.fileName)) entries.push(entry);
        zip.readEntry();
      } catch (error) {
        reject(error);
      }
    });
    zip.readEntry();
  });
}

/** Writes the files, and returns the symbolic links for the caller to make. `count` is given each file's size. */
export async function extractZip(
  file: string,
  folder: string,
  label: string,
  count: (size: number) => void,
): Promise<Link[]> {
  const links: Link[] = [];
  let zip: ZipFile | undefined;
  try {
    zip = await promisify<string, Options, ZipFile>(open)(file, { lazyEntries: true, autoClose: false });
    const read = promisify<Entry, Readable>(zip.openReadStream.bind(zip));
    for (const entry of await listEntries(zip, count)) {
      const name = nameOf(entry);
      checkEntry(label, name);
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
    return links;
  } catch (error) {
    if (error instanceof BmadError || systemCode(error)) throw error;
    throw badArchive(label, (error as Error).message);
  } finally {
    zip?.close();
  }
}
