/*
 * Git merges two changes to a file only if an unchanged line lies between them, so the lock is laid out for that:
 * - Each module and each skill has an entry of its own, in the order of their names.
 * - A removed skill keeps the first and last line of its entry, so the removal of its neighbour does not touch it.
 * - A new tool copies each skill as it then is, so it must conflict with a change or the removal of that skill. That
 *   is what the neighbouring lines `in` and `sum` are for.
 * - Nothing is stored that depends on the whole install, such as the hash of a manifest.
 */

import { sha256 } from '../../files/content.js';
import { compareText } from '../../files/paths.js';
import { groupBy, isRecord } from '../../files/values.js';
import { formatRecord } from '../formats.js';
import { BMAD, isBelow, MANIFESTS, moduleFolder } from '../layout.js';
import type { Lock, LockedModule } from './lock.js';
import type { ModuleEntry, SkillEntry } from './lock-entries.js';
import type { Placement } from './placement.js';
import { placementOf } from './placement.js';

type Hashes = Record<string, string>;
type Pairs = [name: string, hash: string][];

function sorted(pairs: Pairs | undefined): Hashes | undefined {
  return pairs?.length ? Object.fromEntries(pairs.toSorted((a, b) => compareText(a[0], b[0]))) : undefined;
}

const groupHashes = (hashes: Hashes, ownerOf: (name: string) => string): Map<string, Pairs> =>
  groupBy(Object.entries(hashes), (pair) => ownerOf(pair[0]));

/** Each file under a skill's name, a module's folder or "". This decides where it is stored, and nothing else. */
function filesByOwner({ files, modules, skillFolders }: Lock): Map<string, Pairs> {
  const skills = new Set(modules.flatMap((module) => module.skills));
  const folders = new Set(modules.map(({ code }) => moduleFolder(code)));
  return groupHashes(files, (name) => {
    if (isBelow(BMAD, name)) {
      const top = name.split('/', 2).join('/');
      return top === MANIFESTS || folders.has(top) ? top : '';
    }
    const home = skillFolders.find((folder) => name.startsWith(`${folder}/`));
    // A pointer file is named after its skill.
    const skill = name.slice(home ? home.length + 1 : name.lastIndexOf('/') + 1).replace(/[/.].*/s, '');
    return skills.has(skill) ? skill : '';
  });
}

/** A file that is the same in each of the skill's folders is stored once. */
function foldFiles(skill: string, pairs: Pairs, lock: Lock, placement: Placement | undefined): Partial<SkillEntry> {
  const { tools, link, holders, folders = lock.skillFolders } = placement ?? {};
  const homes = folders.map((folder) => `${folder}/${skill}/`);
  const folded: Pairs = [];
  const others: Pairs = [];
  for (const pair of pairs) {
    const { 0: name, 1: hash } = pair;
    const home = homes.find((folder) => name.startsWith(folder));
    const inner = name.slice(home?.length);
    if (!home || homes.some((folder) => folder !== home && lock.files[folder + inner] !== hash)) others.push(pair);
    else if (home === homes[0]) folded.push([inner, hash]);
  }
  if (!pairs.length) return { tools, link, holders, in: placement?.folders };
  const [files, otherFiles] = [sorted(folded), sorted(others)];
  return {
    tools,
    link,
    holders,
    in: folders,
    sum: sha256(JSON.stringify([files, otherFiles])).slice(0, 8),
    files,
    otherFiles,
  };
}

function entriesOf(module: LockedModule, lock: Lock, files: Map<string, Pairs>): (ModuleEntry | SkillEntry)[] {
  const {
    code,
    skills,
    only,
    exclude = [],
    bySkill = {},
    overrides = {},
    placements,
    variables,
    agents,
    helpRows,
    ...fields
  } = module;
  const present = new Set(skills);
  const picked = new Set(only);
  const owner = (skill = '') => (present.has(skill) ? skill : '');
  const rows = groupHashes(helpRows, (identity) => owner(identity.split('|')[1]));
  const roster = groupHashes(agents, owner);
  const head: ModuleEntry = {
    module: code,
    ...fields,
    only: only && true,
    variables: variables.length ? variables : undefined,
    agents: sorted(roster.get('')),
    helpRows: sorted(rows.get('')),
    teamView: Object.hasOwn(lock.teamView, code) ? lock.teamView[code] : undefined,
    files: sorted(files.get(moduleFolder(code))),
  };
  const entries = [...new Set([...skills, ...exclude, ...picked, ...Object.keys(bySkill)])]
    .sort()
    .map((skill): SkillEntry => {
      const { path, renamedFrom, formerly, skipped } = Object.hasOwn(bySkill, skill) ? (bySkill[skill] ?? {}) : {};
      const start = {
        skill,
        module: code,
        picked: picked.has(skill) || undefined,
        path,
        renamedFrom,
        formerly,
        skipped,
      };
      if (exclude.includes(skill) && !present.has(skill)) return { ...start, absent: 'removed' };
      if (!present.has(skill)) return { ...start, absent: skipped ? 'skipped' : 'gone' };
      return {
        ...start,
        override: Object.hasOwn(overrides, skill) ? overrides[skill] : undefined,
        agent: roster.get(skill)?.[0]?.[1],
        helpRows: sorted(rows.get(skill)),
        ...foldFiles(skill, files.get(skill) ?? [], lock, placementOf({ placements }, skill)),
      };
    });
  return [head, ...entries];
}

/** A list of names takes one line, and anything larger a line for each part. */
function formatField([key, value]: [string, unknown], indent: string): string {
  const isLong = isRecord(value) || (Array.isArray(value) && value.some(isRecord));
  const text = isLong ? JSON.stringify(value, null, 2).replaceAll('\n', `\n${indent}`) : JSON.stringify(value);
  return `${indent}${JSON.stringify(key)}: ${text}`;
}

const definedFields = (record: object) => Object.entries(record).filter((field) => field[1] !== undefined);

/** The first line names the entry, so that git cannot line it up with another one. */
function formatEntry(entry: ModuleEntry | SkillEntry): string {
  const fields = definedFields(entry);
  const names = fields.splice(0, 'skill' in entry ? 2 : 1).map((field) => formatField(field, ''));
  const lines = [`    { ${names.join(', ')}`, ...fields.map((field) => formatField(field, '      '))];
  return `${lines.join(',\n')}\n    }`;
}

/**
 * The text of a lock. One that was read in format 1 stays so: the project's runtime is then an old one that reads no
 * other, and only an install replaces both. A field that this file does not name passes through.
 */
export function formatLock(lock: Lock): string {
  if (lock.format === 1) return formatRecord(lock);
  const { modules, teamView: _views, files: _files, exclude, ...fields } = lock;
  const files = filesByOwner(lock);
  const byCode = modules.toSorted((a, b) => compareText(a.code, b.code));
  const entries = byCode.flatMap((module) => entriesOf(module, lock, files)).map(formatEntry);
  const owned = new Set(modules.flatMap((module) => module.exclude ?? []));
  const top = { ...fields, exclude: exclude.filter((name) => !owned.has(name)), files: sorted(files.get('')) ?? {} };
  const parts = definedFields(top).map((field) => formatField(field, '  '));
  return `{\n${[...parts, `  "entries": [\n${entries.join(',\n')}\n  ]`].join(',\n\n')}\n}\n`;
}
