import { isUtf8 } from 'node:buffer';
import { createHash, type Hash, hash as hashOnce } from 'node:crypto';
import {
  closeSync,
  openSync,
  readFileSync,
  readSync,
  type Stats,
  statSync,
  symlinkSync,
  writeFileSync,
  writevSync,
} from 'node:fs';
import type { FileIndex } from './file-index.js';
import { MAX_PARSED_BYTES } from './limits.js';

export interface Hashes {
  /** SHA-256 with CRLF read as LF in text, so that git's line-ending conversion is never taken for an edit. */
  hash: string;
  /** SHA-256 of the bytes as they are. */
  rawHash: string;
}

/** A file's content: on disk at `from`, in memory as `text` or `bytes`, or both. With none of them, only its hash is known. */
export interface Content extends Hashes {
  executable: boolean;
  from?: string;
  text?: string;
  bytes?: Buffer;
  /** In place of `bytes`, for binary content that is made of pieces which are in memory already. */
  parts?: Buffer[];
  /** The hash that the files manifest lists, where `rawHash` would differ from one checkout to the next. */
  listedHash?: string;
  /** Whether `from` is put back as it is, with its permissions, and as a link if it is one. */
  verbatim?: boolean;
  /** In place of any bytes: it is a link to the folder at this relative path. */
  link?: string;
}

const CR = 13;
const buffer = /* @__PURE__ */ Buffer.allocUnsafeSlow(256 * 1024);

export function sha256(data: string | Buffer): string {
  return hashOnce('sha256', data);
}

export function textContent(text: string, executable = false): Content {
  const rawHash = sha256(text);
  return { hash: text.includes('\r\n') ? sha256(text.replaceAll('\r\n', '\n')) : rawHash, rawHash, executable, text };
}

/** Each chunk is valid only during its call, so memory does not grow with the file. Only the last is short. */
function eachChunk(file: string, use: (chunk: Buffer, isLast: boolean) => void): void {
  const descriptor = openSync(file, 'r');
  try {
    for (let isLast = false; !isLast; ) {
      let size = 0;
      while (size < buffer.length && !isLast) {
        const count = readSync(descriptor, buffer, size, buffer.length - size, null);
        size += count;
        isLast = count === 0;
      }
      use(buffer.subarray(0, size), isLast);
    }
  } finally {
    closeSync(descriptor);
  }
}

function hashWithoutCrlf(file: string): string {
  const hash = createHash('sha256');
  let heldBack = false;
  eachChunk(file, (chunk) => {
    if (heldBack && chunk[0] !== 10) hash.update('\r');
    let start = 0;
    for (let at = chunk.indexOf('\r\n'); at !== -1; at = chunk.indexOf('\r\n', start)) {
      hash.update(chunk.subarray(start, at));
      start = at + 1;
    }
    heldBack = chunk.at(-1) === CR;
    hash.update(chunk.subarray(start, heldBack ? -1 : undefined));
  });
  return hash.update(heldBack ? '\r' : '').digest('hex');
}

export function hashFile(file: string): Hashes {
  let running: Hash | undefined;
  let rawHash = '';
  let hasCr = false;
  let isBinary = false;
  eachChunk(file, (chunk, isLast) => {
    hasCr ||= chunk.includes(CR);
    isBinary ||= chunk.includes(0);
    if (isLast) rawHash = running?.update(chunk).digest('hex') ?? sha256(chunk);
    else running = (running ?? createHash('sha256')).update(chunk);
  });
  return { hash: hasCr && !isBinary ? hashWithoutCrlf(file) : rawHash, rawHash };
}

/** The same hashes as `hashFile` gives for a file with these bytes. */
export function hashBytes(bytes: Buffer): Hashes {
  const rawHash = sha256(bytes);
  if (!bytes.includes(CR) || bytes.includes(0)) return { hash: rawHash, rawHash };
  return { hash: sha256(Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1')), rawHash };
}

/**
 * Makes the content of each file of a source. An install hashes a file, scans it, keeps it as a base and copies it, so
 * a small file that has to be read stays in memory. Past a total, they are read each time, and memory stays bounded.
 */
export function contentReader(index: FileIndex): (from: string, stats: Stats) => Content {
  let room = 8 * 1024 * 1024;
  return (from, stats) => {
    let bytes: Buffer | undefined;
    const { hash, rawHash } = index.hashes(from, stats, () => {
      if (stats.size > Math.min(room, buffer.length)) return hashFile(from);
      bytes = readFileSync(from);
      room -= bytes.length;
      return hashBytes(bytes);
    });
    return { hash, rawHash, executable: (stats.mode & 0o100) !== 0, from, bytes };
  };
}

const asText = (bytes: Buffer): string | undefined =>
  isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : undefined;

/** It has `text` if the bytes are UTF-8 text. */
export function contentOf(bytes: Buffer, executable = false): Content {
  const text = asText(bytes);
  return { ...hashBytes(bytes), executable, ...(text === undefined ? { bytes } : { text }) };
}

/** The text with its byte-order mark and its line ends. Nothing for what is not UTF-8 text, or is larger than `limit`. */
export function exactText(
  { from, text }: Pick<Content, 'from' | 'text'>,
  limit = MAX_PARSED_BYTES,
): string | undefined {
  if (text !== undefined || from === undefined) return text;
  return statSync(from).size > limit ? undefined : asText(readFileSync(from));
}

/** One of the parts must hold a NUL. */
export function binaryContent(parts: Buffer[]): Content {
  const hash = parts.reduce((sum, part) => sum.update(part), createHash('sha256')).digest('hex');
  return { hash, rawHash: hash, executable: false, parts };
}

export function hasBytes({ from, text, bytes, parts, link }: Content): boolean {
  return (from ?? text ?? bytes ?? parts ?? link) !== undefined;
}

/** A full disk cuts one large write short without an error. Writing the rest brings that out. */
function writeParts(descriptor: number, parts: Buffer[]): void {
  let written = writevSync(descriptor, parts);
  for (const part of parts) {
    if (written < part.length) writeFileSync(descriptor, part.subarray(Math.max(written, 0)));
    written -= part.length;
  }
}

/** Makes a new file with ordinary permissions, whatever its source has: a package store may be read-only. */
export function writeContent({ from, text, bytes, parts, link, executable }: Content, file: string): void {
  if (link !== undefined) {
    symlinkSync(link, file, 'dir');
    return;
  }
  const descriptor = openSync(file, 'wx', executable ? 0o777 : 0o666);
  try {
    const inMemory = text ?? bytes;
    if (parts) writeParts(descriptor, parts);
    else if (inMemory === undefined) eachChunk(from as string, (chunk) => writeFileSync(descriptor, chunk));
    else writeFileSync(descriptor, inMemory);
  } finally {
    closeSync(descriptor);
  }
}
