// The lock as formats 2 and 3 store it, and the way from there to a `Lock`. `format-lock.ts` goes the other way.

import type { Lock, LockedModule, SkillRecord } from './lock.js';
import type { OverrideRecord } from './override-record.js';

type Hashes = Record<string, string>;

export interface ModuleEntry
  extends Partial<Omit<LockedModule, 'code' | 'skills' | 'only' | 'exclude' | 'bySkill' | 'placements'>> {
  module: string;
  /** Whether only the skills marked `picked` are wanted. */
  only?: true;
  teamView?: Hashes;
  files?: Hashes;
}

export interface SkillEntry extends SkillRecord {
  skill: string;
  module: string;
  picked?: true;
  /** Why it is not installed: it was removed by name, its source does not hold it, or see `skipped`. */
  absent?: 'removed' | 'gone' | 'skipped';
  override?: OverrideRecord;
  agent?: string;
  helpRows?: Hashes;
  /** Set for a skill with a `Placement`. It is then in the folders of `in`, and in no other. */
  tools?: string[];
  link?: string;
  holders?: string[];
  /** The skill folders that it was written to. After a merge, they may differ from the lock's. */
  in?: string[];
  /** A short hash of its files' hashes. Nothing reads it. */
  sum?: string;
  /** Relative to the skill's folder, and the same in each folder that it is in. */
  files?: Hashes;
  /** By their full names, such as a tool's pointer to the skill. */
  otherFiles?: Hashes;
}

export interface StoredLock extends Omit<Lock, 'modules' | 'teamView'> {
  /** Format 2 has numbers between them, which mean nothing. */
  entries: (ModuleEntry | SkillEntry | number)[];
}

/** The part of a lock that tells where the skills are and whose they are. */
export type LockIndex = Pick<Lock, 'skillFolders' | 'exclude'> & {
  modules: Pick<LockedModule, 'code' | 'skills' | 'plugin'>[];
};

interface Group {
  entry: ModuleEntry;
  skills: SkillEntry[];
}

const isStored = (data: Lock | StoredLock): data is StoredLock => data.format >= 2;
const skillEntries = ({ entries }: StoredLock) =>
  entries.filter((entry): entry is SkillEntry => typeof entry === 'object' && 'skill' in entry);
const namesOf = (skills: SkillEntry[]) => [...new Set(skills.map(({ skill }) => skill))].sort();
const installed = (skills: SkillEntry[]) => skills.filter(({ absent }) => !absent);
const removed = (skills: SkillEntry[]) => skills.filter(({ absent }) => absent === 'removed');

/** `core` first, then by code, and each module after those that it depends on. */
export function inLayerOrder<Item>(items: Map<string, Item>, needs: (item: Item) => string[] | undefined): Item[] {
  const seen = new Set<string>();
  const visit = (code: string): Item[] => {
    const item = items.get(code);
    if (item === undefined || seen.has(code)) return [];
    seen.add(code);
    return [...(needs(item) ?? []).flatMap(visit), item];
  };
  return ['core', ...[...items.keys()].sort()].flatMap(visit);
}

/** A merge can leave a skill whose module the other branch removed. It is in no group, and so goes with the module. */
function groups(stored: StoredLock): Group[] {
  const byCode = new Map<string, Group>();
  for (const entry of stored.entries) {
    if (typeof entry === 'object' && !('skill' in entry)) byCode.set(entry.module, { entry, skills: [] });
  }
  for (const skill of skillEntries(stored)) byCode.get(skill.module)?.skills.push(skill);
  return inLayerOrder(byCode, ({ entry }) => entry.dependencies);
}

/** Reads no more than `resolve` and `activate` need, because they run each time that a skill starts. */
export function indexOfLock(data: Lock | StoredLock): LockIndex {
  if (!isStored(data)) {
    const modules = data.modules.map(({ code, skills }) => ({ code, skills: [...skills] }));
    return { skillFolders: [...data.skillFolders], exclude: [...(data.exclude ?? [])], modules };
  }
  const all = groups(data);
  return {
    skillFolders: [...data.skillFolders],
    exclude: [...new Set([...data.exclude, ...all.flatMap(({ skills }) => namesOf(removed(skills)))])].sort(),
    modules: all.map(({ entry, skills }) => ({
      code: entry.module,
      skills: namesOf(installed(skills)),
      plugin: entry.plugin,
    })),
  };
}

function moduleOf({ entry, skills }: Group): LockedModule {
  const { module: code, only, teamView: _view, files: _files, agents, helpRows, ...fields } = entry;
  const exclude = namesOf(removed(skills));
  const records = skills.flatMap(({ skill, path, renamedFrom, formerly, skipped }) =>
    path || renamedFrom || formerly || skipped ? [[skill, { path, renamedFrom, formerly, skipped }] as const] : [],
  );
  const overrides = installed(skills).flatMap(({ skill, override }) => (override ? [[skill, override] as const] : []));
  const placements = installed(skills).flatMap(({ skill, tools, in: folders = [], link, holders }) =>
    tools ? [[skill, { tools, folders, link, holders }] as const] : [],
  );
  return {
    code,
    variables: [],
    ...fields,
    ...(only && { only: namesOf(skills.filter(({ picked }) => picked)) }),
    ...(exclude.length > 0 && { exclude }),
    ...(records.length > 0 && { bySkill: Object.fromEntries(records) }),
    ...(overrides.length > 0 && { overrides: Object.fromEntries(overrides) }),
    ...(placements.length > 0 && { placements: Object.fromEntries(placements) }),
    skills: namesOf(installed(skills)),
    agents: { ...agents, ...Object.fromEntries(skills.flatMap(({ skill, agent }) => (agent ? [[skill, agent]] : []))) },
    helpRows: Object.assign({}, helpRows, ...skills.map((skill) => skill.helpRows)),
  } as LockedModule;
}

function filesOf(stored: StoredLock, all: Group[]): Hashes {
  const files: Hashes = Object.assign({}, stored.files, ...all.map(({ entry }) => entry.files));
  for (const entry of skillEntries(stored)) {
    const folders = new Set([...(entry.tools ? [] : stored.skillFolders), ...(entry.in ?? [])]);
    for (const [name, hash] of Object.entries(entry.files ?? {})) {
      for (const folder of folders) files[`${folder}/${entry.skill}/${name}`] = hash;
    }
    Object.assign(files, entry.otherFiles);
  }
  return files;
}

/** Format 1 is a `Lock` as it stands. A field that this file does not name passes through. */
export function unfoldLock(data: Lock | StoredLock): Lock {
  if (!isStored(data)) return data;
  const { entries: _entries, ...fields } = data;
  const all = groups(data);
  return {
    ...fields,
    exclude: indexOfLock(data).exclude,
    modules: all.map(moduleOf),
    teamView: Object.fromEntries(all.flatMap(({ entry }) => (entry.teamView ? [[entry.module, entry.teamView]] : []))),
    files: filesOf(data, all),
  };
}
