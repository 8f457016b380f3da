// The lock of `npx skills`, in a project or in the home folder. It holds a hash of each skill's folder, but no commit and no tools.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { BmadError } from '../../../../files/errors.js';
import { parseJson } from '../../../../files/formats/read-json.js';
import { isRecord } from '../../../../files/values.js';
import { movedName } from '../../../../project/moved-folders.js';
import type { Place } from '../../../../project/place.js';
import type { ForeignSkill, SkillBytes } from './foreign-skill.js';

export const SKILLS_LOCK = 'skills-lock.json';
const HOME_LOCK = '.skill-lock.json';

/** The name of the lock. */
export function skillsLockOf({ global }: Place): string {
  const state = process.env.XDG_STATE_HOME ?? '';
  if (!global) return SKILLS_LOCK;
  return `${path.isAbsolute(state) ? `${movedName('XDG_STATE_HOME', state)}/skills` : '.agents'}/${HOME_LOCK}`;
}

const isHomeLock = (file: string): boolean => file.endsWith(HOME_LOCK);

type Entry = Partial<
  Record<
    'source' | 'sourceType' | 'sourceUrl' | 'ref' | 'skillPath' | 'computedHash' | 'skillFolderHash' | 'sourceBaseUrl',
    string
  >
>;

/** The folder that `npx skills` makes for a skill of this name. */
const folderName = (key: string): string =>
  key
    .toLowerCase()
    .replace(/[^a-z0-9._]+/g, '-')
    .replace(/^[.-]+|[.-]+$/g, '');

function addressOf({ source, sourceType, sourceUrl, sourceBaseUrl, ref }: Entry): string | undefined {
  if (!source) return undefined;
  if (sourceType === 'local')
    return path.win32.isAbsolute(source) || /^\.\.?(\/|$)/.test(source) ? source : `./${source}`;
  if (sourceType === 'node_modules') return `./node_modules/${source}`;
  if (sourceType === 'well-known') return sourceBaseUrl ?? sourceUrl;
  const host = sourceType === 'github' || sourceType === 'gitlab' ? `https://${sourceType}.com/` : undefined;
  const url = [sourceUrl, source].find((text) => text?.includes(':')) ?? (host && host + source);
  return url && (ref ? `${url}#${ref}` : url);
}

function parseEntries(text: string, file: string): Record<string, unknown> {
  const restore = isHomeLock(file) ? 'Mend it' : `Restore it with \`git checkout -- ${SKILLS_LOCK}\``;
  const hint = `${restore}, or delete it and \`bmad add\` each source.`;
  const version = isHomeLock(file) ? 3 : 1;
  const data = parseJson(text, file, hint);
  const fail = (message: string) => new BmadError({ code: 'bad-skills-lock', file, message, hint });
  if (!isRecord(data) || !isRecord(data.skills)) throw fail('"skills" is missing or damaged');
  if (Number(data.version) > version)
    throw fail(`this file has version ${data.version}, and bmad reads version ${version}`);
  return data.skills;
}

export function parseSkillsLock(text: string, file: string): ForeignSkill[] {
  return Object.entries(parseEntries(text, file)).map(([key, data]) => {
    const texts = Object.entries(isRecord(data) ? data : {}).filter(([, value]) => typeof value === 'string');
    const entry: Entry = Object.fromEntries(texts);
    return {
      installer: 'npx skills',
      name: folderName(key) || 'unnamed-skill',
      address: addressOf(entry),
      folder: entry.skillPath?.replaceAll('\\', '/').replace(/\/?skill\.md$/i, ''),
      lockKey: key,
      ...(entry.skillFolderHash?.length === 40
        ? { tree: entry.skillFolderHash }
        : { folderHash: entry.computedHash ?? entry.skillFolderHash }),
    };
  });
}

/** The lock without these skills, or nothing if no other is left. That of the home folder holds settings too, and stays. */
export function withoutEntries(text: string, file: string, keys: readonly string[]): string | undefined {
  const left = Object.entries(parseEntries(text, file)).filter(([key]) => !keys.includes(key));
  const data = { ...JSON.parse(text), skills: Object.fromEntries(left) };
  return left.length || isHomeLock(file) ? `${JSON.stringify(data, null, 2)}\n` : undefined;
}

function withLineEnds(bytes: Buffer, ending: string): Buffer {
  return bytes.includes(0) ? bytes : Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, ending), 'latin1');
}

/** Whether these files give the lock's `computedHash`. Git may have converted their line ends before or since. */
export function hasFolderHash(files: SkillBytes, wanted: string | undefined): boolean {
  if (!wanted) return false;
  const sorted = [...files]
    .filter(([name]) => !/(^|\/)node_modules\//.test(name))
    .sort(([a], [b]) => a.localeCompare(b, 'en'));
  return [undefined, '\n', '\r\n'].some((ending) => {
    const hash = createHash('sha256');
    for (const [name, bytes] of sorted) hash.update(name).update(ending ? withLineEnds(bytes, ending) : bytes);
    return hash.digest('hex') === wanted;
  });
}
