// A release has two recordings in releases/, both made by tools/record-release.mjs:
//
//   VERSION.json             its commands and flags, and what each call of calls.ts gave
//   VERSION.stored.json.gz   the files that it left on disk in several states, and what it read back from them
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { CHECKOUT } from '../support/sandbox.js';

export const RELEASES_FOLDER = path.join(CHECKOUT, 'test/promises/releases');

export const RELEASES = fs.readdirSync(RELEASES_FOLDER).flatMap((name) => /^([\d.]+)\.json$/.exec(name)?.[1] ?? []);

export const contractOf = (release) => JSON.parse(fs.readFileSync(path.join(RELEASES_FOLDER, `${release}.json`)));

export const storedBy = (release) =>
  JSON.parse(gunzipSync(fs.readFileSync(path.join(RELEASES_FOLDER, `${release}.stored.json.gz`))));

/** What undoes an `uninstall` waits in the cache, in a folder that is named after the project's path. */
export const parkedName = (project) => createHash('sha256').update(project.path('_bmad')).digest('hex').slice(0, 32);

/** What a command prints, with the folder around the project as BASE. */
export const reading = (project, command) =>
  JSON.parse(project.ok(command).stdout, (_, value) =>
    typeof value === 'string' && value.includes(project.path('..'))
      ? value.replaceAll(project.path('..'), 'BASE').replaceAll(path.sep, '/')
      : value,
  );

/** Fills what is left of the recorded draft, and returns the document. */
export function finishBrief(project) {
  project.ok('doc fill out/brief.md --id area.2 --var area_name=Payment --text Pay');
  project.ok('doc fill out/brief.md --id risks --text None');
  project.ok('doc finish out/brief.md');
  return project.read('out/brief.md');
}
