// The takeover from `npx skills`, `gh skill` and the setup of BMAD-METHOD 7.

import { readlinkSync } from 'node:fs';
import path from 'node:path';
import { type Wanted, wantText } from '../../../../change/wanted.js';
import { BmadError, type Diagnostic, ignoreWarnings } from '../../../../files/errors.js';
import { VERSION } from '../../../../files/package-info.js';
import { relativePath } from '../../../../files/paths.js';
import { lstatIfPresent } from '../../../../files/probe.js';
import { groupBy } from '../../../../files/values.js';
import { FORMATS } from '../../../../project/formats.js';
import { ignoredByGit } from '../../../../project/ignored-team-files.js';
import { LOCK } from '../../../../project/layout.js';
import type { Lock } from '../../../../project/lock/lock.js';
import { locate, type Place } from '../../../../project/place.js';
import type { Records } from '../../../../project/records.js';
import type { Snapshot } from '../../../../project/snapshot.js';
import { parseSource } from '../../../../sources/parse-source.js';
import type { SourcePool } from '../../../../sources/source-pool.js';
import { warnIfUnshared } from '../../../../sources/warn-if-unshared.js';
import { defaultTools } from '../../../../targets/skill-folders.js';
import { requireTool } from '../../../../targets/tools.js';
import { ifReadable } from '../../installed/installed-definition.js';
import type { Request } from '../../request.js';
import { findForeignSkills, type InstalledForeignSkill } from './find-foreign-skills.js';
import { inferTools, SHARED_FOLDER } from './infer-tools.js';
import { noteKeptSkillsLock } from './note-skills-lock.js';
import { recordCopies } from './record-copies.js';
import { SKILLS_LOCK, skillsLockOf, withoutEntries } from './skills-lock.js';
import { copiesOf, type TracedSkill, traceSkills } from './trace-skills.js';

export interface Adoption {
  /** Whose skills these were. */
  installer: string;
  /** The lock that the run starts from: what bmad had, if anything, with the tools that have the skills. */
  lock: Lock;
  /** The sources that could not be read. Their skills stay as they are, and can be taken over later. */
  failures: Diagnostic[];
  traced: TracedSkill[];
  /** Puts what the other installer left on record, as if bmad had installed it, and has the hand edits kept. */
  handOver(wanted: Wanted, records: Records, next: Lock): { wanted: Wanted; records: Records; notes: Diagnostic[] };
}

const namesOf = (skills: readonly InstalledForeignSkill[]): string => skills.map(({ name }) => name).join(', ');

async function traceAll(skills: InstalledForeignSkill[], locked: Lock | undefined, pool: SourcePool) {
  const traced: TracedSkill[] = [];
  const failures: Diagnostic[] = [];
  const leave = (left: InstalledForeignSkill[], cause: string) =>
    pool.listener.warn({
      code: 'not-taken-over',
      message: `bmad leaves ${namesOf(left)} alone: ${cause}`,
      hint: 'The files stay where they are, and get no updates.',
    });
  const identityOf = (address?: string) => address && ifReadable(() => parseSource(address, pool.place.root).identity);
  const inUse = locked?.modules.map(({ source }) => identityOf(source)) ?? [];
  for (const [identity, group] of groupBy(skills, ({ address }) => identityOf(address))) {
    if (identity === undefined) {
      leave(group, 'the source is not one that it can fetch');
      continue;
    }
    try {
      const result = await traceSkills(group, pool, { needsNewest: inUse.includes(identity) });
      const renamed = result.traced.filter(({ skill, offered }) => offered.name !== skill.name);
      traced.push(...result.traced.filter((one) => !renamed.includes(one)));
      for (const { skill, offered } of renamed) leave([skill], `its source now calls it ${offered.name}`);
      const gone = result.lost.flatMap(({ skill, cause }) => (cause.code === 'unknown-skill' ? skill : []));
      if (gone.length) leave(gone, `no longer in ${group[0]?.address}`);
      for (const { skill, cause } of result.lost) if (!gone.includes(skill)) leave([skill], cause.message);
    } catch (error) {
      if (!(error instanceof BmadError) || error.code === 'cancelled') throw error;
      const message = `${error.message}, so bmad leaves ${namesOf(group)} alone`;
      failures.push({
        ...error.diagnostic,
        message,
        hint: `${error.diagnostic.hint} Then run \`bmad update --take-over\`.`,
      });
    }
  }
  return { traced, failures };
}

/** In a fresh clone the links may be there, and the git-ignored folder that they lead into not yet. */
function foldersOf(place: Place, { name, copies }: InstalledForeignSkill): string[] {
  const skillFolders = copies.map(({ skillFolder }) => skillFolder);
  const leadsToShared = (folder: string) => {
    const link = locate(place, `${folder}/${name}`);
    const target = lstatIfPresent(link)?.isSymbolicLink() && path.resolve(path.dirname(link), readlinkSync(link));
    return target && relativePath(place.root, target) === `${SHARED_FOLDER}/${name}`;
  };
  return skillFolders.some(leadsToShared) ? [...skillFolders, SHARED_FOLDER] : skillFolders;
}

function startingLock(traced: TracedSkill[], locked: Lock | undefined, request: Request, pool: SourcePool): Lock {
  const { place, listener } = pool;
  const folders = [...new Set(traced.flatMap(({ skill }) => foldersOf(place, skill)))].sort();
  const { ids, keptFolders, unknown } = inferTools(folders, locked?.tools, place.global ? place : undefined);
  for (const folder of unknown) {
    const message = 'bmad knows no tool that reads this folder, so it leaves the skills in it alone';
    listener.warn({
      code: 'unknown-tool',
      file: locate(place, folder),
      message,
      hint: 'Delete them if nothing needs them.',
    });
  }
  const tools = ids.length || locked ? ids : (request.tools ?? defaultTools(place)).map((name) => requireTool(name).id);
  const empty = {
    format: FORMATS.lock,
    bmad: VERSION,
    skillFolders: [],
    exclude: [],
    modules: [],
    teamView: {},
    files: {},
  };
  return {
    ...(locked ?? empty),
    tools: [...new Set([...(locked?.tools ?? []), ...tools])].sort(),
    keptFolders: { ...locked?.keptFolders, ...keptFolders },
  };
}

/** Two locks for one skill would have `npx skills update` wipe what bmad keeps. */
function wantSkillsLock(wanted: Wanted, snapshot: Snapshot, traced: TracedSkill[]): void {
  const name = skillsLockOf(snapshot.place);
  const file = locate(snapshot.place, name);
  const from = snapshot.text(file, ignoreWarnings);
  const keys = traced.flatMap(({ skill }) => skill.lockKey ?? []);
  if (from && keys.length) wantText(wanted, name, { from, to: withoutEntries(from, file, keys), backup: true });
}

/** Gives nothing if no other installer has skills here. */
export async function adoptSkills(
  snapshot: Snapshot,
  locked: Lock | undefined,
  request: Request,
  pool: SourcePool,
): Promise<Adoption | undefined> {
  const { place, listener } = pool;
  const all = findForeignSkills(
    place,
    locked?.modules.flatMap(({ skills }) => skills),
  );
  // Where some are present, one that is not was deleted. Where none is, this is a clone whose skills git ignores.
  const present = all.filter((skill) => copiesOf(place, skill).length);
  const skills = present.length ? present : all;
  if (!skills.length) return undefined;
  const absent = all.filter((skill) => !skills.includes(skill));
  if (absent.length) {
    const message = `no tool's folder has ${namesOf(absent)}, so that is not installed`;
    listener.warn({
      code: 'not-taken-over',
      file: locate(place, skillsLockOf(place)),
      message,
      hint: 'Use `bmad add SOURCE --skill NAME` for any that you want.',
    });
  }

  const { traced, failures } = await traceAll(skills, locked, pool);
  if (!traced.length && !locked) {
    for (const failure of failures.slice(1)) listener.warn(failure);
    const none = { code: 'nothing-to-take-over', message: 'none of the skills here can be taken over' };
    throw new BmadError({ hint: 'Name their sources with `bmad add`.', ...(failures[0] ?? none) });
  }
  for (const from of new Set(traced.map((one) => one.from))) warnIfUnshared(from, place.root, listener.warn);
  return {
    installer: [...new Set(skills.map(({ installer }) => installer))].join(' and '),
    lock: startingLock(traced, locked, request, pool),
    failures,
    traced,
    handOver(outputs, records, next) {
      const { files, rewritten, notes } = recordCopies(snapshot, traced, outputs);
      const wanted = new Map([...outputs, ...(request.reset ? [] : rewritten)]);
      const isTeamsOnlyLock = ignoredByGit(place, [LOCK, SKILLS_LOCK]).join() === LOCK;
      if (isTeamsOnlyLock)
        noteKeptSkillsLock(
          place,
          traced.map(({ skill }) => skill.name),
        ).forEach(listener.warn);
      else wantSkillsLock(wanted, snapshot, traced);
      const lock = { ...next, files: { ...files, ...locked?.files } };
      return { wanted, records: { ...records, lock }, notes: request.reset ? [] : notes };
    },
  };
}
