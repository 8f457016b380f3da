import { BmadError, type Diagnostic } from '../../files/errors.js';
import { groupBy } from '../../files/values.js';
import { areCopies, filesOf, type OfferedSkill } from '../../modules/collections/offered-skill.js';
import { hasDerivedCode, type OfferedModule } from '../../modules/find-modules.js';
import { loadOffer } from '../../modules/load-module.js';
import { readParts } from '../../modules/plugins/read-parts.js';
import type { PartKind } from '../../project/lock/plugin-record.js';
import type { Place } from '../../project/place.js';
import { aboutSource } from '../../sources/about-source.js';
import { pathOf, unlistedSkills } from '../../sources/find-skill.js';
import type { OpenSource } from '../../sources/open-source.js';

export interface ListedSkill {
  name: string;
  description: string;
  shim: boolean;
  /** What `--skill` takes where the name is not enough. */
  path: string;
  /** Whether it comes only when it is named. */
  internal: boolean;
  /** Whether a different skill of the source has the same name. */
  clash: boolean;
  /** Why it cannot be installed. */
  problem: Diagnostic | null;
}

/** How many of each kind a plugin holds beside its skills. */
export type PartCounts = Partial<Record<PartKind, number>>;

export interface ListedModule {
  code: string;
  extension: string | null;
  name: string;
  description: string;
  version: string | null;
  source: string;
  skills: ListedSkill[];
  parts: PartCounts;
  problem: Diagnostic | null;
}

export interface SourceList {
  modules: ListedModule[];
  /** Skills that the source does not offer, and that `--skill` finds. */
  unlisted: (ListedSkill & { source: string })[];
  /** Plugins that have only other parts, and that `--modules` installs. */
  withoutSkills: { name: string; description: string; parts: PartCounts; source: string }[];
  /** Plugins that `--modules` fetches from another address. */
  elsewhere: { name: string; description: string; address: string | null; source: string }[];
}

function skillsOf(found: OfferedModule): { skills: OfferedSkill[]; problem?: Diagnostic } {
  try {
    return { skills: loadOffer(found).skills };
  } catch (error) {
    if (error instanceof BmadError) return { skills: [], problem: error.diagnostic };
    throw error;
  }
}

function partsOf({ plugin }: OfferedModule): PartCounts {
  const byKind = groupBy(plugin ? readParts(plugin) : [], ({ kind }) => kind);
  return Object.fromEntries([...byKind].map(([kind, parts]) => [kind, parts.length]));
}

/** Everything that a source holds. What is broken is marked, and stops nothing. */
export function listSource(from: OpenSource, place: Place): SourceList {
  const offers = from.modules.map((found) => ({ found, ...skillsOf(found) }));
  const byName = new Map<string, OfferedSkill[]>();
  for (const offered of offers.flatMap(({ found, skills }) => (found.extension ? [] : skills)))
    byName.set(offered.name, [...(byName.get(offered.name) ?? []), offered]);
  const twinsOf = (offered: OfferedSkill) => (byName.get(offered.name) ?? []).filter(({ problem }) => !problem);

  const describe = (offered: OfferedSkill): ListedSkill => {
    filesOf(offered);
    const { name, skill, problem } = offered;
    const twins = twinsOf(offered);
    return {
      name,
      description: skill?.description ?? '',
      shim: skill?.shim ?? false,
      path: pathOf(offered),
      internal: skill?.internal ?? false,
      clash: twins.includes(offered) && twins.some((twin) => !areCopies(twin, offered)),
      problem: problem ? aboutSource(from, problem) : null,
    };
  };
  const source = from.label;
  const modules = offers.map(({ found, skills, problem }): ListedModule => {
    const { code, name, description, version } = found.definition;
    const ofPlugin = hasDerivedCode(found) ? found.plugin?.version : undefined;
    const isFirstCopy = (offered: OfferedSkill) =>
      twinsOf(offered).find((twin) => skills.includes(twin) && areCopies(twin, offered)) ?? offered;
    return {
      ...{ code, extension: found.extension ?? null, name, description },
      version: version ?? ofPlugin ?? from.version ?? null,
      source,
      skills: skills.filter((offered) => isFirstCopy(offered) === offered).map(describe),
      parts: partsOf(found),
      problem: problem ? aboutSource(from, problem) : null,
    };
  });
  // A copy for one tool of a skill that is listed is no skill of its own.
  const unlisted = unlistedSkills(from, place).filter(
    ({ offered }) => !byName.has(offered.name) || !offered.folder?.location.startsWith('.'),
  );
  return {
    modules,
    unlisted: unlisted.map(({ offered }) => ({ ...describe(offered), source })),
    withoutSkills: from.onRequest
      .filter(({ skills }) => !skills.length)
      .map((found) => ({
        name: found.definition.code,
        description: found.definition.description,
        parts: partsOf(found),
        source,
      }))
      .filter(({ parts }) => Object.keys(parts).length),
    elsewhere: from.elsewhere.map(({ name, description, address }) => ({
      name,
      description,
      address: address ?? null,
      source,
    })),
  };
}
