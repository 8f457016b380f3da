import path from 'node:path';
import { ignoreWarnings, tolerating } from '../../files/errors.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { licencesIn, statingLicence } from '../../files/licences.js';
import { listFolder } from '../../files/probe.js';
import { readFrontMatterText, readText } from '../../files/read-text.js';
import { licenceFolder } from '../../project/layout.js';
import type { LockedModule } from '../../project/lock/lock.js';
import { locate, type Place } from '../../project/place.js';

export interface Licence {
  /** Such as `MIT`. For a text that is not well known, its first line. */
  name: string;
  /** Where to read it. */
  files: string[];
}

const filesIn = (folder: string): string[] =>
  statingLicence(listFolder(folder).map(({ name }) => name)).map((name) => path.join(folder, name));

/** The licence of a skill with this SKILL.md, for which `files` are the nearest. What the skill itself says comes first. */
export function nameLicence(page: string | undefined, files: string[]): Licence | null {
  const { license } = (page && headerOf(tolerating(() => readFrontMatterText(page, ignoreWarnings)))) || {};
  const stated = typeof license === 'string' ? license.trim() : '';
  const stating = files.filter((file) => statingLicence([path.basename(file)]).length);
  const texts = stating.map((file) => tolerating(() => readText(file, ignoreWarnings)) ?? '');
  const known = new Set(texts.flatMap(licencesIn));
  const title = /[^\s#].{0,99}/.exec(texts[0] ?? '')?.[0].trim();
  // Many only point to the file, as in "Complete terms in LICENSE.txt".
  const isPointer = stating.some((file) => stated.includes(path.basename(file)));
  const name = (isPointer ? '' : stated) || [...known].join(', ') || title || stated;
  return name ? { name, files: stating } : null;
}

/** The nearest of the licences that were kept. The lock does not say which extension a skill is from, so all of those count. */
function keptFor(place: Place, { code, bySkill, extensions = [] }: LockedModule, skill: string): string[] {
  const steps = (bySkill?.[skill]?.path ?? '').split('/').filter((step) => step && step !== '..');
  const inPart = (part: string) =>
    [...steps.map((_, at) => steps.slice(0, steps.length - at)), []]
      .map((above) => filesIn(locate(place, path.posix.join(licenceFolder(code), part, ...above))))
      .find((files) => files.length) ?? [];
  return ['', ...extensions.map(({ name }) => `+${name}`)].flatMap(inPart);
}

/** The licence of an installed skill. `folder` is a copy of it, if one is on disk. */
export function installedLicence(place: Place, module: LockedModule, skill: string, folder?: string): Licence | null {
  const own = folder ? filesIn(folder) : [];
  return nameLicence(folder && path.join(folder, 'SKILL.md'), own.length ? own : keptFor(place, module, skill));
}

/** The licence of a whole plugin, which is the nearest to its parts. */
export const pluginLicence = (place: Place, module: LockedModule): Licence | null =>
  nameLicence(undefined, [...new Set(module.skills.flatMap((part) => keptFor(place, module, part)))]);
