import type { OldAnswers } from '../../../answers/adopt-view-edits.js';
import { fingerprint } from '../../../answers/views.js';
import { agentTable } from '../../../answers/write-roster.js';
import { recordRows } from '../../../catalog/merge-help-rows.js';
import { parseHelpEntries } from '../../../catalog/read-help-rows.js';
import type { Plan } from '../../../change/make-plan.js';
import type { Wanted } from '../../../change/wanted.js';
import { type Diagnostic, ignoreWarnings } from '../../../files/errors.js';
import { VERSION } from '../../../files/package-info.js';
import { readTextIfPresent } from '../../../files/read-text.js';
import { rosterOf } from '../../../modules/describe-module.js';
import type { Module } from '../../../modules/module.js';
import { FORMATS } from '../../../project/formats.js';
import { moduleHelp } from '../../../project/layout.js';
import type { Lock, LockedModule } from '../../../project/lock/lock.js';
import { UNKNOWN_SOURCE } from '../../../project/lock/lock.js';
import { isSkillName } from '../../../project/names.js';
import { locate, type Place } from '../../../project/place.js';
import { findPart, isOutOfReach } from '../../../sources/find-module.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import { warnIfUnshared } from '../../../sources/warn-if-unshared.js';
import { skillFoldersOf } from '../../../targets/skill-folders.js';
import { findTool, type Tool } from '../../../targets/tools.js';
import { readManifest } from '../installed/read-installed-module.js';
import { wantConvertedOverrides } from './convert-overrides.js';
import type { OldInstall } from './find-old-install.js';
import { mendOldAnswers } from './mend-old-answers.js';
import { offerCommittedViews } from './offer-committed-views.js';
import { readOldHashes } from './old-hashes.js';
import { checkOldInstructions, staysAfter } from './old-instructions.js';
import { type OldModule, recordOldFiles, skillFoldersInUse } from './record-old-files.js';
import { noteRetiredOverrides } from './retired-skills.js';
import { oldOrigin } from './trace-origin.js';

export interface Takeover extends OldAnswers {
  /** The version of bmad-method. */
  version: string;
  /** Whether the project moves to the bundled library. */
  isEarly: boolean;
  /** The lock that we would have written for what is installed. */
  lock: Lock;
  wantOverrides(wanted: Wanted, modules: readonly Module[]): Diagnostic[];
  /** What the user should know once the plan is made. */
  noteOutcome(plan: Plan, wanted: Wanted): Diagnostic[];
}

function knownTools({ tools }: OldInstall, { listener }: SourcePool): Tool[] {
  const known = tools.flatMap((id) => {
    const tool = findTool(id);
    const hint = 'Its files stay. `bmad install --list-tools` shows the tools that there are.';
    if (!tool) listener.warn({ code: 'unknown-tool', message: `the tool "${id}" is not known, and is left out`, hint });
    return tool ?? [];
  });
  return [...new Set(known)].sort((a, b) => (a.id < b.id ? -1 : 1));
}

function installedRows(place: Place, code: string) {
  const file = locate(place, moduleHelp(code));
  return parseHelpEntries(readTextIfPresent(file, ignoreWarnings) ?? '', file, ignoreWarnings).map(({ row }) => row);
}

/** Reads a module from where it came from, so that hand edits can be told by comparing. */
async function readOriginal(record: LockedModule, pool: SourcePool): Promise<Module | undefined> {
  if (record.source === UNKNOWN_SOURCE) return undefined;
  const { root } = pool.place;
  const { channel, resolved, ref, integrity, pinned } = record;
  try {
    const locked = { resolved, ref, integrity, pinned };
    const from = await pool.open(parseSource(record.source, root), { channel, locked });
    const found = findPart(from, record.code, record, record.skills);
    const original = found && pool.load(found);
    if (original) warnIfUnshared(from, root, pool.listener.warn);
    return original;
  } catch (error) {
    if (isOutOfReach(error)) return undefined;
    throw error;
  }
}

async function withOriginal(record: LockedModule, pool: SourcePool): Promise<OldModule> {
  const original = await readOriginal(record, pool);
  if (!original) return { record: { ...record, helpRows: recordRows(installedRows(pool.place, record.code)) } };
  const roster = rosterOf(original, new Set());
  const agents = Object.fromEntries(roster.map((agent) => [agent.code, fingerprint(agentTable(record.code, agent))]));
  const variables = original.definition.variables.map(({ key }) => key);
  const skills = record.skills.length ? record.skills : original.skills.flatMap(({ name, shim }) => (shim ? [] : name));
  return { record: { ...record, agents, variables, skills }, original };
}

/** Describes a bmad-method project in our terms. From there the ordinary plan does the rest, so it can be previewed and undone. */
export async function takeOver(old: OldInstall, pool: SourcePool): Promise<Takeover> {
  const { place } = pool;
  const tools = knownTools(old, pool);
  // Early releases also made a skill of each agent and workflow.
  const manifests = ['skill', ...(old.isEarly ? ['agent', 'workflow'] : [])];
  const skillRows = manifests
    .flatMap((kind) => readManifest(place, `${kind}-manifest`))
    .filter(({ canonicalid = '' }) => isSkillName(canonicalid));
  const modules: OldModule[] = [];
  for (const entry of old.modules) {
    const skills = [
      ...new Set(skillRows.flatMap((row) => (row.module === entry.name ? (row.canonicalid as string) : []))),
    ];
    const origin = oldOrigin(old, entry, place);
    const record = {
      code: entry.name,
      name: entry.name,
      version: entry.version,
      ...origin,
      skills,
      variables: [],
      agents: {},
      helpRows: {},
    };
    modules.push(origin.source === 'bundled' ? { record, isReplaced: true } : await withOriginal(record, pool));
  }

  const skillFolders = skillFoldersInUse(place, skillFoldersOf(tools, place), modules);
  const hashes = readOldHashes(place);
  const lock: Lock = {
    format: FORMATS.lock,
    bmad: VERSION,
    tools: tools.map(({ id }) => id),
    skillFolders,
    exclude: [],
    modules: modules.map(({ record }) => record),
    teamView: {},
    files: recordOldFiles(place, modules, tools, skillFolders, hashes),
  };
  return {
    version: old.version,
    isEarly: old.isEarly,
    lock,
    isUntouched: (name) => hashes.ifUntouched(name) !== undefined,
    mendAnswers: (answers) => mendOldAnswers(answers, old.isEarly),
    noteOutcome: (plan, wanted) => [
      ...checkOldInstructions(place, (name) => staysAfter(plan, place, name)),
      ...(old.isEarly ? [] : [...offerCommittedViews(place, wanted), ...noteRetiredOverrides(place)]),
    ],
    wantOverrides: (wanted, installed) => wantConvertedOverrides(wanted, place, old, installed, pool.listener.warn),
  };
}
