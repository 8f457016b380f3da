// The schemas only check. Their output is never used, so a field that they do not name passes through.

import * as v from 'valibot';
import { isContainedPath } from '../../files/paths.js';
import { isRecord } from '../../files/values.js';
import { isModuleCode, isSkillName } from '../names.js';

const text = v.string();
const texts = v.array(text);
const maybeText = v.optional(text);
const maybeTexts = v.optional(texts);
const skillName = v.pipe(text, v.check(isSkillName));
const record = v.custom<Record<string, unknown>>(isRecord);

/** `v.object` would take a list as well. */
const shaped = (entries: v.ObjectEntries) => v.pipe(record, v.object(entries));

/** `v.record` would take a list as well, and leave unchecked what belongs to a skill named `prototype`. */
const mapOf = (item: v.GenericSchema) => v.pipe(record, v.transform(Object.values), v.array(item));

/** As `mapOf(text)`, which would copy the thousands of them. */
const hashes = v.custom((map) => isRecord(map) && Object.values(map).every((hash) => typeof hash === 'string'));

const ORIGIN = {
  source: text,
  entry: maybeText,
  channel: maybeText,
  derived: maybeText,
  resolved: maybeText,
  ref: maybeText,
  integrity: maybeText,
  only: maybeTexts,
  listing: v.optional(shaped({ marketplace: maybeText, plugin: text, skills: maybeTexts })),
};

const OVERRIDE = { digest: text, stranded: maybeTexts, replaced: v.optional(hashes), outcomes: v.optional(hashes) };

const inProject = v.pipe(text, v.check(isContainedPath));

const PART = shaped({
  kind: text,
  name: maybeText,
  copies: v.optional(v.array(inProject)),
  more: maybeTexts,
  lacks: v.optional(mapOf(text)),
  loses: v.optional(mapOf(text)),
  starts: maybeTexts,
});

const MODULE = shaped({
  ...ORIGIN,
  code: v.pipe(text, v.check(isModuleCode)),
  name: text,
  version: maybeText,
  extensions: v.optional(v.array(shaped({ ...ORIGIN, name: text }))),
  dependencies: maybeTexts,
  skills: v.array(skillName),
  exclude: maybeTexts,
  whole: v.optional(v.boolean()),
  allowRun: v.optional(v.boolean()),
  plugin: v.optional(shaped({ name: text, root: inProject, more: maybeTexts, parts: mapOf(PART) })),
  leftOut: v.optional(mapOf(texts)),
  bySkill: v.optional(
    mapOf(shaped({ path: maybeText, renamedFrom: maybeText, formerly: maybeText, skipped: maybeText })),
  ),
  overrides: v.optional(mapOf(shaped(OVERRIDE))),
  placements: v.optional(mapOf(shaped({ tools: texts, folders: texts, link: maybeText, holders: maybeTexts }))),
  variables: texts,
  agents: hashes,
  helpRows: hashes,
});

const ENTRY = shaped({
  module: text,
  in: maybeTexts,
  tools: maybeTexts,
  skill: v.optional(skillName),
  dependencies: maybeTexts,
  agents: v.optional(hashes),
  helpRows: v.optional(hashes),
  files: v.optional(hashes),
  otherFiles: v.optional(hashes),
});

const SOURCE_ENTRY = shaped({
  from: maybeText,
  modules: maybeTexts,
  skills: maybeTexts,
  exclude: maybeTexts,
  rename: v.optional(mapOf(text)),
  tools: maybeTexts,
  exclude_from: v.optional(mapOf(texts)),
});

const WISHES = shaped({
  extends: maybeTexts,
  tools: maybeTexts,
  sources: v.optional(mapOf(v.union([v.literal(false), SOURCE_ENTRY]))),
});

const BASELINE = shaped({
  name: v.pipe(text, v.check(isModuleCode)),
  source: text,
  through: text,
  wishes: WISHES,
  digest: text,
});

export const VERSION_SCHEMA = v.object({ format: v.picklist([1, 2, 3]) });

/** As much of formats 2 and 3 as must be sound before it can be unfolded. */
export const STORED_SCHEMA = v.object({
  skillFolders: texts,
  exclude: texts,
  files: hashes,
  entries: v.array(v.union([v.number(), ENTRY])),
});

/** A lock once it is unfolded, a receipt or a user's lock. */
export const LOCK_SCHEMA = v.object({
  bmad: v.pipe(text, v.regex(/^\d+\.\d+\.\d+/)),
  wishes: v.optional(WISHES),
  baselines: v.optional(v.array(BASELINE)),
  tools: texts,
  keptFolders: v.optional(mapOf(v.pipe(text, v.regex(/^\.(?!git\/)[\w-]+\/skills$/)))),
  skillFolders: texts,
  exclude: texts,
  modules: v.array(MODULE),
  teamView: mapOf(hashes),
  owned: v.optional(hashes),
  files: hashes,
  executable: maybeTexts,
  rawHashes: v.optional(hashes),
  written: v.optional(WISHES),
  without: v.optional(mapOf(texts)),
  personal: v.optional(mapOf(shaped({ ...OVERRIDE, files: hashes }))),
});

export const isModuleRecord = (value: unknown): boolean => v.is(MODULE, value);

/** The first top-level field of `value` that is missing or does not fit. */
export function damagedField(schema: v.GenericSchema, value: unknown): string | undefined {
  const { issues } = v.safeParse(schema, isRecord(value) ? value : {}, { abortEarly: true });
  return issues && String(issues[0].path?.[0].key);
}
