import { hashFile } from '../../files/content.js';
import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { csvRecords, parseCsv } from '../../files/formats/csv.js';
import { parseYamlMap } from '../../files/formats/read-yaml.js';
import { isFile } from '../../files/probe.js';
import { readTextIfPresent } from '../../files/read-text.js';
import { CATALOG, isBelow, MANIFESTS } from '../layout.js';
import { locate, type Place } from '../place.js';
import { skillsOf } from './copies.js';
import { type Lock, type Receipt, STALE_HASH } from './lock.js';
import { placementOf } from './placement.js';

type Agrees = (text: string, file: string, lock: Lock) => boolean;

const rows = (text: string, file: string) =>
  csvRecords(parseCsv(text, file, ['module', 'name', 'path', 'skill', 'description']));
const sameNames = (a: unknown[], b: unknown[]) => a.toSorted().join('\n') === b.toSorted().join('\n');
const listedSkills = ({ modules, skillFolders }: Lock) =>
  modules.flatMap((module) =>
    skillsOf(module).filter((name) => placementOf(module, name)?.tools.length ?? skillFolders.length),
  );

/** Whether a manifest lists what the lock holds. The order does not count: after a merge it is git's. */
const AGREES: Record<string, Agrees> = {
  [`${MANIFESTS}/manifest.yaml`]: (text, file, lock) => {
    const { modules } = parseYamlMap(text, file).data;
    const codes = lock.modules.map(({ code }) => code);
    return (
      Array.isArray(modules) &&
      sameNames(
        modules.map((module) => module?.name),
        codes,
      )
    );
  },
  [`${MANIFESTS}/skill-manifest.csv`]: (text, file, lock) =>
    sameNames(
      rows(text, file).map(({ name }) => name),
      listedSkills(lock),
    ),
  [`${MANIFESTS}/agent-manifest.csv`]: (text, file, lock) => {
    const unlisted = new Set(listedSkills(lock));
    return rows(text, file).every(({ name = '' }) => unlisted.delete(name));
  },
  [`${MANIFESTS}/files-manifest.csv`]: (text, file, lock) =>
    sameNames(
      rows(text, file).map(({ path }) => path),
      Object.keys(lock.files),
    ),
  // It may also hold the rows of modules that registered themselves.
  [CATALOG]: (text, file, lock) => {
    const listed = new Set(rows(text, file).map(({ skill }) => skill));
    const described = lock.modules.flatMap(({ helpRows }) => Object.keys(helpRows).map((row) => row.split('|').at(-2)));
    return (
      described.every((skill) => listed.has(skill)) &&
      !lock.exclude.some((skill) => listed.has(skill) && !described.includes(skill))
    );
  },
};

function hashIfSound(file: string, agrees: Agrees, lock: Lock): string {
  try {
    const text = isFile(file) ? readTextIfPresent(file, ignoreWarnings) : undefined;
    return text !== undefined && agrees(text, file, lock) ? hashFile(file).hash : STALE_HASH;
  } catch (error) {
    if (error instanceof BmadError) return STALE_HASH;
    throw error;
  }
}

/**
 * Format 2 stores no hash of a manifest, because every branch would change it. While the lock is the one that this
 * checkout installed, the receipt has them. After a clone or a pull, a manifest that agrees with the lock is unedited.
 */
export function withManifestHashes(place: Place, lock: Lock, receipt: Receipt | undefined): Lock {
  if (lock.format === 1 || place.global) return lock;
  const written = Object.entries(receipt?.files ?? {}).filter(([name]) => isBelow(MANIFESTS, name));
  const hashes =
    receipt && written.length && isSameInstall(lock, receipt)
      ? written
      : Object.entries(AGREES).map(([name, agrees]) => [name, hashIfSound(locate(place, name), agrees, lock)]);
  return { ...lock, files: { ...lock.files, ...Object.fromEntries(hashes) } };
}

function isSameInstall(lock: Lock, receipt: Receipt): boolean {
  const outline = ({ tools, modules }: Lock) =>
    JSON.stringify([tools, modules.map(({ code, source, version }) => [code, source, version])]);
  const count = Object.keys(receipt.files).filter((name) => !isBelow(MANIFESTS, name)).length;
  const files = Object.entries(lock.files);
  return (
    outline(lock) === outline(receipt) &&
    files.length === count &&
    files.every(([name, hash]) => receipt.files[name] === hash)
  );
}
