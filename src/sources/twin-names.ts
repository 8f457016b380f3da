// A source may hold both README.md and readme.md, or a name in two Unicode forms. To the disks of macOS and Windows
// those are one name, and the file that is written last would take the other's place.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { removeFile } from '../files/write-file.js';
import type { Gap } from './fetching.js';

/** Gives the same text for all the spellings that a disk takes for one name. */
type Fold = (name: string) => string;

const PROBE = '.bmad-probe-\u00e9';

/** Finds out by trying, because one machine may have disks of each kind. */
function foldOfDisk(folder: string): Fold {
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, PROBE), '');
  const ignoresCase = existsSync(path.join(folder, PROBE.replace('probe', 'PROBE')));
  const ignoresForm = existsSync(path.join(folder, PROBE.normalize('NFD')));
  removeFile(path.join(folder, PROBE));
  return (name) => {
    const cased = ignoresCase ? name.toUpperCase().toLowerCase() : name;
    return ignoresForm ? cased.normalize('NFD') : cased;
  };
}

/** The files to leave out so that none takes the place of another file or of a folder. Capitals win, as in SKILL.md. */
export function findTwins(files: readonly string[], fold: Fold): Gap[] {
  const names = [...new Set(files.map((file) => path.posix.normalize(file)))].sort();
  const taken = new Map<string, string>();
  for (const name of names) {
    for (let end = name.indexOf('/'); end !== -1; end = name.indexOf('/', end + 1))
      taken.set(fold(name.slice(0, end)), name.slice(0, end));
  }
  return names.flatMap((name): Gap[] => {
    const twin = taken.get(fold(name)) ?? name;
    taken.set(fold(name), twin);
    return twin === name ? [] : [{ kind: 'name', path: name, twin }];
  });
}

/** Which of these files can be written below `folder`, and the gaps that the others leave. */
export function withoutTwins(files: readonly string[], folder: string): { keeps(file: string): boolean; twins: Gap[] } {
  const twins = findTwins(files, foldOfDisk(folder));
  const leftOut = new Set(twins.map((gap) => gap.path));
  return { keeps: (file) => !leftOut.has(path.posix.normalize(file)), twins };
}
