import { BmadError } from '../../files/errors.js';
import { formatJson } from '../../files/formats/format-json.js';
import { isTable, type Table, type Value } from '../../files/values.js';
import { readRenames } from '../../modules/read-bmod.js';
import { readMenu } from '../read-menu.js';
import { readCapabilities } from './checks/check-capabilities.js';
import { measureSkill } from './checks/check-size.js';
import type { Subject } from './read-subject.js';
import { type LintTarget, readTarget } from './read-target.js';
import type { LintReporter } from './rules.js';

export interface VersionChanges {
  added: string[];
  removed: string[];
  changed: string[];
}

export interface SkillChanges {
  name: string;
  change: 'added' | 'removed' | 'renamed' | 'changed';
  renamed_from?: string;
  front_matter: VersionChanges;
  capabilities: VersionChanges;
  files: VersionChanges;
  customizable: VersionChanges;
  /** Estimates for the two versions. */
  tokens: Record<'activation' | 'total', { old: number; new: number }>;
  /** Why overrides that were written for the old version no longer apply. */
  stranded: string[];
}

export interface Comparison {
  status: 'same' | 'changed' | 'breaking';
  skills: SkillChanges[];
}

type Facts = Map<string, string>;

function difference(before: Facts, after: Facts): VersionChanges {
  return {
    added: [...after.keys()].filter((key) => !before.has(key)),
    removed: [...before.keys()].filter((key) => !after.has(key)),
    changed: [...after.keys()].filter((key) => before.has(key) && before.get(key) !== after.get(key)),
  };
}

/** Each dotted key that an override can set. An item of a keyed array is `key[code]`. */
function customizableKeys(table: Table, prefix = ''): [string, Value][] {
  return [...table].flatMap(([key, value]): [string, Value][] => {
    if (isTable(value)) return customizableKeys(value, `${prefix}${key}.`);
    const items = (Array.isArray(value) ? value : []).flatMap((item): [string, Value][] => {
      const id = isTable(item) ? (item.get('code') ?? item.get('id')) : undefined;
      return id === undefined ? [] : [[`${prefix}${key}[${id}]`, item]];
    });
    return [[prefix + key, items.length ? [] : value], ...items];
  });
}

function describe(subject: Subject | undefined, { reader }: LintTarget) {
  const frontMatter = Object.entries(subject?.header?.frontMatter.data ?? {});
  const capabilities = subject ? [...readMenu(subject.defaults), ...readCapabilities(subject, reader)] : [];
  const keys = customizableKeys(subject?.defaults ?? new Map());
  return {
    frontMatter: new Map(frontMatter.map(([key, value]) => [key, JSON.stringify(value)])),
    capabilities: new Map(capabilities.map((item) => [item.code, JSON.stringify({ ...item, place: undefined })])),
    files: new Map([...(subject?.folder.collect() ?? [])].map(([file, { hash }]) => [file, hash])),
    values: new Map(keys.map(([key, value]) => [key, formatJson(value)])),
    shapes: new Map(keys.map(([key, value]) => [key, Array.isArray(value) ? 'a list' : 'a single value'])),
    tokens: subject ? measureSkill(subject) : { activation: 0, total: 0 },
  };
}

function compareSkill(
  before: Subject | undefined,
  after: Subject | undefined,
  old: LintTarget,
  current: LintTarget,
): SkillChanges {
  const [a, b] = [describe(before, old), describe(after, current)];
  const shapes = difference(a.shapes, b.shapes);
  const renamed = before && after && before.name !== after.name;
  const stranded = after
    ? [
        ...shapes.removed.map((key) => `${key} is gone`),
        ...shapes.changed.map((key) => `${key} is now ${b.shapes.get(key)}`),
      ]
    : [...(a.shapes.size ? ['the skill is gone; if it was renamed, say so in retired.toml'] : [])];
  return {
    name: (after ?? before)?.name ?? '',
    change: !before ? 'added' : !after ? 'removed' : renamed ? 'renamed' : 'changed',
    renamed_from: renamed ? before.name : undefined,
    front_matter: difference(a.frontMatter, b.frontMatter),
    capabilities: difference(a.capabilities, b.capabilities),
    files: difference(a.files, b.files),
    customizable: difference(a.values, b.values),
    tokens: {
      activation: { old: a.tokens.activation, new: b.tokens.activation },
      total: { old: a.tokens.total, new: b.tokens.total },
    },
    stranded,
  };
}

/** The keys of defaults that cannot be read would all look removed. */
const refuseUnreadable: LintReporter = (rule, place, message, hint) => {
  if (rule === 'unreadable') throw new BmadError({ code: rule, ...place, message, hint });
};

/** What changed from the skills in `oldPath` to those in `newPath`. Skills that are the same are left out. */
export function compareVersions(oldPath: string, newPath: string): Comparison {
  const [old, current] = [readTarget(oldPath, refuseUnreadable), readTarget(newPath, refuseUnreadable)];
  const renames = current.modules.flatMap(({ home }) => (home ? readRenames(home, current.reader.warn) : []));
  const named = (name: string | undefined) => old.subjects.find((subject) => subject.name === name);
  const pairs = current.subjects.map((after) => {
    const before = named(after.name) ?? named(renames.find(({ to }) => to === after.name)?.from);
    return { before, after };
  });
  const removed = old.subjects.filter((subject) => !pairs.some(({ before }) => before === subject));
  const skills = [
    ...pairs.map(({ before, after }) => compareSkill(before, after, old, current)),
    ...removed.map((before) => compareSkill(before, undefined, old, current)),
  ].filter(({ files }) => Object.values(files).flat().length);
  const breaking = skills.some(({ stranded }) => stranded.length);
  return { status: breaking ? 'breaking' : skills.length ? 'changed' : 'same', skills };
}
