/** Tells an archive by its first 512 bytes. A tar header has no fixed mark, but always its checksum, in octal. */
export function archiveFormat(start: Buffer): 'zip' | 'gzip' | 'tar' | undefined {
  if (/^PK[^\w]{2}/.test(start.toString('latin1', 0, 4))) return 'zip';
  if (start[0] === 0x1f && start[1] === 0x8b) return 'gzip';
  return /^[0-7 \0]{8}$/.test(start.toString('latin1', 148, 156)) ? 'tar' : undefined;
}
