import { readlinkSync, symlinkSync, unlinkSync } from 'node:fs';
import path from 'node:path';
import { type Content, sha256 } from './content.js';
import { systemCode } from './errors.js';
import { lstatIfPresent } from './probe.js';

const hashOfTarget = (target: string): string => `link:${sha256(target)}`;

/** Windows gives a link's target back with backslashes. */
export function hashLink(file: string): string {
  const target = readlinkSync(file);
  return hashOfTarget(path.sep === '/' || path.isAbsolute(target) ? target : target.replaceAll(path.sep, '/'));
}

/** A link to a folder. `target` is relative, with forward slashes. */
export function linkContent(target: string): Content {
  const hash = hashOfTarget(target);
  return { hash, rawHash: hash, executable: false, link: target };
}

/** Only a trial tells: Windows asks for a right, and some file systems have no links. */
export function canMakeLinksIn(folder: string): boolean {
  const trial = path.join(folder, `.bmad-link-${process.pid}`);
  try {
    symlinkSync('nowhere', trial, 'dir');
  } catch (error) {
    if (systemCode(error)) return false;
    throw error;
  }
  // Wine reports success and makes nothing.
  if (!lstatIfPresent(trial)) return false;
  unlinkSync(trial);
  return true;
}
