import { statSync } from 'node:fs';
import path from 'node:path';
import { LICENCE_FILE, statingLicence } from '../files/licences.js';
import { MAX_PARSED_BYTES } from '../files/limits.js';
import { ancestors, isInside } from '../files/paths.js';
import { isFile, listFolder, realPath } from '../files/probe.js';
import type { OpenSource } from './open-source.js';

/** The licence files in a folder. A link may lead anywhere in the download, and nowhere else. */
function licenceFilesIn(folder: string, top: string): string[] {
  const isUsable = (file: string) =>
    isFile(file) && isInside(realPath(top), realPath(file)) && statSync(file).size <= MAX_PARSED_BYTES;
  const names = listFolder(folder).flatMap(({ name }) => (LICENCE_FILE.test(name) ? name : []));
  const usable = names.filter((name) => isUsable(path.join(folder, name)));
  return statingLicence(usable).length ? usable.map((name) => path.join(folder, name)) : [];
}

/** Returns a function that gives the files of the nearest licence at or above a folder of a source. */
export function licenceFinder({ top }: OpenSource): (folder: string) => string[] {
  const known = new Map<string, string[]>();
  return (start) => {
    for (const folder of ancestors(start).filter((above) => isInside(top, above))) {
      const files = known.get(folder) ?? licenceFilesIn(folder, top);
      known.set(folder, files);
      if (files.length) return files;
    }
    return [];
  };
}
