import path from 'node:path';
import type { Diagnostic } from '../files/errors.js';
import { findInFile, reportHidden } from '../files/hidden/scan-file.js';
import { isInside } from '../files/paths.js';
import { isFile, listFolder } from '../files/probe.js';
import { listInstalledSkills } from '../project/installed-skills.js';
import { CUSTOM, homeCustom, isBelow, MANIFESTS, SCRIPTS } from '../project/layout.js';
import type { Lock } from '../project/lock/lock.js';
import { locate, type Place } from '../project/place.js';

const HINT = 'An agent reads this, and a person who reviews the file does not see it. Delete it, or remove the skill.';

/** What running a skill's scripts leaves in its folder. */
const NOT_READ = ['node_modules', '.git', '.venv', '__pycache__'];

const filesIn = (folder: string): string[] =>
  listFolder(folder).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (!entry.isDirectory()) return file;
    return NOT_READ.includes(entry.name) ? [] : filesIn(file);
  });

/** Hidden text in what agents read here: the installed files, skills that others put in the project, and the overrides. */
export function checkHiddenText(place: Place, lock: Lock | undefined): Diagnostic[] {
  const isDerived = (name: string) => isBelow(MANIFESTS, name) || isBelow(`${SCRIPTS}/lib`, name);
  const installed = Object.keys(lock?.files ?? {}).filter((name) => !isDerived(name));
  const skills = [...listInstalledSkills(place.global ? undefined : place.root).values()].filter(
    ({ folder, module }) => module || isInside(place.root, folder),
  );
  const files = new Set([
    ...installed.map((name) => locate(place, name)),
    ...skills.flatMap(({ folder }) => filesIn(folder)),
    ...filesIn(place.global ? homeCustom() : locate(place, CUSTOM)),
  ]);
  return [...files]
    .filter(isFile)
    .flatMap((file) => reportHidden(file, path.relative(place.root, file), findInFile(file), HINT));
}
