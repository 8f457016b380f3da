// Finds each skill in its source, at the revision that it was installed from.
import path from 'node:path';
import { BmadError, type Diagnostic } from '../../../../files/errors.js';
import { isInside } from '../../../../files/paths.js';
import { isFile, realPath } from '../../../../files/probe.js';
import { filesOf } from '../../../../modules/collections/offered-skill.js';
import { locate, type Place } from '../../../../project/place.js';
import { type FoundSkill, findSkill } from '../../../../sources/find-skill.js';
import type { OpenSource } from '../../../../sources/open-source.js';
import { parseSource } from '../../../../sources/parse-source.js';
import type { Source } from '../../../../sources/source.js';
import type { SourcePool } from '../../../../sources/source-pool.js';
import type { InstalledForeignSkill } from './find-foreign-skills.js';
import { misfit, type Original, type Sought, searchHistory } from './find-original.js';
import { bytesOf, readCopy } from './read-copy.js';
import { hasFolderHash } from './skills-lock.js';

export interface TracedSkill extends FoundSkill {
  skill: InstalledForeignSkill;
  from: OpenSource;
  original: Original;
}

export interface Traced {
  traced: TracedSkill[];
  /** Skills that their source no longer offers, or that cannot be installed from it. */
  lost: { skill: InstalledForeignSkill; cause: Diagnostic }[];
}

export const copiesOf = (place: Place, { copies }: InstalledForeignSkill): string[] =>
  copies.map(({ name }) => locate(place, name)).filter((copy) => isFile(path.join(copy, 'SKILL.md')));

/** For a step that may fail without harm. Ctrl-C and faults of bmad's own still end the run. */
function unlessExpected(error: unknown): undefined {
  if (error instanceof BmadError && error.code !== 'cancelled') return undefined;
  throw error;
}

/** By its recorded folder, and by its name if it has moved since. */
function lookUp(skill: InstalledForeignSkill, from: OpenSource, place: Place): FoundSkill | BmadError {
  const attempt = (given: string) => {
    try {
      return findSkill(from, given, place);
    } catch (error) {
      if (error instanceof BmadError) return error;
      throw error;
    }
  };
  const byFolder = skill.folder === undefined ? undefined : attempt(`./${skill.folder}`);
  const result = !byFolder || byFolder instanceof BmadError ? attempt(skill.name) : byFolder;
  if (result instanceof BmadError) return result;
  const own = result.offered.folder?.realPath;
  const isItsOwnSource =
    own && skill.copies.some(({ skillFolder }) => isInside(realPath(locate(place, skillFolder)), own));
  const hint = 'Move the skill to a folder of its own, and `bmad add` that.';
  if (isItsOwnSource) return new BmadError({ code: 'source-overlaps-target', message: 'it is its own source', hint });
  const problem = filesOf(result.offered) ? undefined : result.offered.problem;
  return problem ? new BmadError({ hint, ...problem }) : result;
}

const bytesOfSkill = ({ offered }: FoundSkill) => bytesOf(filesOf(offered) ?? []);

/** bmad locks one revision of a source. Skills that were pinned to different ones are looked for on its default branch. */
function sourceOf(skills: InstalledForeignSkill[], { root }: Place): { source: Source; hasMixedPins: boolean } {
  const sources = skills.map(({ address }) => parseSource(address as string, root));
  const [first] = sources as [Source];
  const hasMixedPins = sources.some(({ version }) => version !== first.version);
  return { source: (hasMixedPins && first.atVersion?.(undefined)) || first, hasMixedPins };
}

/** `gh skill` follows releases, and says which one it installed. That release is read, and the next update moves on. */
async function openNewest(source: Source, skills: InstalledForeignSkill[], pool: SourcePool): Promise<OpenSource> {
  const releases = new Set(skills.map(({ release }) => release));
  if (releases.has(undefined)) return pool.open(source);
  const [release] = releases;
  const tagged =
    releases.size === 1 && (await pool.findVersions(source.atVersion?.(release) ?? source).catch(unlessExpected));
  const locked = tagged ? { resolved: tagged.wanted.resolved, ref: release } : undefined;
  return pool.open(source, { channel: 'stable', locked });
}

interface Lead extends Sought {
  skill: InstalledForeignSkill;
  /** Whether the source still has the very version that was installed. */
  fitsNewest: boolean;
  /** Its original, if that is known without the source's history. */
  known?: Original;
}

function toLead(skill: InstalledForeignSkill, found: FoundSkill, place: Place): Lead {
  const copies = copiesOf(place, skill).map(readCopy);
  const untouched = copies.find((copy) => hasFolderHash(copy, skill.folderHash));
  const folderNames = [skill.name, path.posix.basename(skill.folder ?? ''), found.offered.folder?.name ?? ''];
  const sought = { skill, copy: untouched ?? copies[0], folderNames };
  const newest = bytesOfSkill(found);
  const fitsNewest = misfit(sought, newest) <= 0;
  const files = fitsNewest ? newest : untouched;
  return { ...sought, fitsNewest, known: files && { files, isCertain: true } };
}

/** The source at an earlier commit, provided that every skill can be installed from there. */
async function openEarlier(newest: OpenSource, commit: string, leads: Lead[], pool: SourcePool): Promise<OpenSource> {
  const { source, channel, revision } = newest;
  if (revision.pinned || commit === revision.resolved) return newest;
  const opening = pool.openRevision(source, { resolved: commit, ref: channel ? undefined : revision.ref }, channel);
  const earlier = await opening.catch(unlessExpected);
  const hasAll = earlier && leads.every(({ skill }) => !(lookUp(skill, earlier, pool.place) instanceof BmadError));
  return hasAll ? earlier : newest;
}

function pinAll({ source, revision, label }: OpenSource, pool: SourcePool): Promise<OpenSource> {
  pool.listener.warn({
    code: 'pins-differ',
    message: `the skills of ${label} were pinned to different versions, and are now all pinned to ${revision.resolved?.slice(0, 7)}`,
    hint: 'Use `bmad update --pin CODE=TAG` for another version, or `--next CODE` to follow the default branch.',
  });
  return pool.open(source.atVersion?.(revision.resolved) ?? source);
}

/**
 * For the skills of one source. Throws if that cannot be read. `needsNewest` is for a source that bmad has other skills
 * from, which must not go back to an earlier commit.
 */
export async function traceSkills(
  skills: InstalledForeignSkill[],
  pool: SourcePool,
  { needsNewest = false } = {},
): Promise<Traced> {
  const { place } = pool;
  const { source, hasMixedPins } = sourceOf(skills, place);
  const newest = await openNewest(source, skills, pool);
  const leads: Lead[] = [];
  const lost: Traced['lost'] = [];
  for (const skill of skills) {
    const found = lookUp(skill, newest, place);
    // A skill that the source has dropped is not looked for in its past: the next update would delete it.
    if (found instanceof BmadError) lost.push({ skill, cause: found.diagnostic });
    else leads.push(toLead(skill, found, place));
  }

  const hasMoved = leads.some(({ fitsNewest }) => !fitsNewest);
  const past = hasMoved ? await pool.readHistory(newest, (history) => searchHistory(leads, history)) : undefined;
  const chosen = past && !needsNewest ? await openEarlier(newest, past.commit, leads, pool) : newest;
  const from = hasMixedPins ? await pinAll(chosen, pool) : chosen;
  const traced = leads.map(({ skill, known, fitsNewest }, index): TracedSkill => {
    const found = lookUp(skill, from, place) as FoundSkill;
    const original = known ?? past?.originals[index] ?? { files: bytesOfSkill(found), isCertain: false };
    const isGone = known && !fitsNewest && !past?.originals[index]?.isCertain;
    return { ...found, skill, from, original: { ...original, isGone } };
  });
  return { traced, lost };
}
