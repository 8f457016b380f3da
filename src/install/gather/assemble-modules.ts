import type { Diagnostic, Warn } from '../../files/errors.js';
import { compareText, isInside } from '../../files/paths.js';
import { mapSkillFiles, renameSkill } from '../../modules/collections/rename-skill.js';
import { findBuilds } from '../../modules/collections/tool-builds.js';
import { extendModule } from '../../modules/extend-module.js';
import { hasDerivedCode } from '../../modules/find-modules.js';
import { loadOffer } from '../../modules/load-module.js';
import type { Files, Module, Rename, Skill } from '../../modules/module.js';
import type { PlannedPlugin } from '../../modules/plugins/planned-plugin.js';
import type { StrandedItem } from '../../overrides/mend/stranded-item.js';
import type { Lock, LockedModule, Origin } from '../../project/lock/lock.js';
import { renamesBetween } from '../../project/lock/pair-skills.js';
import type { WithPlacements } from '../../project/lock/placement.js';
import type { Place } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import { isSourceContent } from '../../sources/find-skill.js';
import type { OpenSource } from '../../sources/open-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { readInstalledModule } from '../start/installed/read-installed-module.js';
import { refuseHollow } from './core-rules.js';
import { planPlugin } from './plugins/plan-plugin.js';
import {
  dependenciesOf,
  type ModulePart,
  offerOf,
  originOf,
  recordedOrigin,
  type SelectedModule,
} from './selection.js';
import type { Candidate, Group, Remark } from './skills/candidate.js';
import type { SkillIntent } from './skills/choose-skills.js';
import { chooseSkills } from './skills/choose-skills.js';
import { remarksOf } from './skills/gather-remarks.js';
import { pickedNames, recordSkills } from './skills/record-skills.js';

/** A module as it is to be installed: with its extensions, and without the skills that are left out. */
export interface PlannedModule extends Module, WithPlacements {
  origin: Origin & Pick<LockedModule, 'extensions' | 'exclude' | 'bySkill'>;
  /** The skills that it offers and does not install. */
  leftOut: ReadonlySet<string>;
  /** By skill: the extension that brings it, and its real folder if it is read from one in the project. */
  homes: ReadonlyMap<string, { extension?: string; folder?: string }>;
  remarks: Remark[];
  /** Missing for one that is held, even if it is a plugin. */
  plugin?: PlannedPlugin;
  /** Set once its skills are rendered. */
  overrides?: LockedModule['overrides'];
  /** The items that would hold it back, in a run that is told to go on without them. */
  stranded?: StrandedItem[];
  held?: Diagnostic;
  /** Whether it is made from what is installed, and not from its source. */
  isKept?: boolean;
}

export interface Assembly {
  modules: PlannedModule[];
  exclude: string[];
  /** The skills that some module offers, or once did, and does not install. */
  leftOut: ReadonlySet<string>;
}

/** Git converts the line ends of a source that lies in the project, and committed manifests must not depend on that. */
const withPortableHashes = (files: Files): Files =>
  new Map([...files].map(([name, file]) => [name, { ...file, listedHash: file.hash }]));
const liesInProject = ({ source, folder }: OpenSource, { root }: Place): boolean =>
  source.localPath !== undefined && isInside(root, folder);

function loadPart(part: ModulePart, place: Place): Module {
  const { from, found } = offerOf(part);
  const { module } = loadOffer(found);
  const convert = liesInProject(from, place) ? withPortableHashes : (files: Files) => files;
  // A marketplace entry often lags behind its package, so it comes first only for what is nothing but a plugin.
  const version =
    module.definition.version ??
    (hasDerivedCode(found) ? (found.plugin?.version ?? from.version) : (from.version ?? found.plugin?.version));
  const definition = { ...module.definition, version };
  return { ...module, definition, files: convert(module.files), scripts: convert(module.scripts) };
}

function finishSkill({ name, offered, part, isKept }: Candidate, place: Place): Skill {
  const skill = offered.skill as Skill;
  if (isKept) return skill;
  const { from } = offerOf(part);
  const buildFor = findBuilds(offered, isSourceContent(place, from));
  const built = buildFor ? { ...skill, buildFor } : skill;
  const named = name === offered.name || offered.part ? built : renameSkill(built, name);
  return liesInProject(from, place) ? mapSkillFiles(named, withPortableHashes) : named;
}

/** The skills that users have renamed: in this run, or in a lock that git has brought since the receipt was written. */
function renamesOf(
  { candidates, selected }: Group,
  bySkill: LockedModule['bySkill'],
  receipt: Lock | undefined,
): Rename[] {
  const modules = [{ code: selected.code, skills: candidates.map(({ name }) => name), bySkill }];
  return [
    ...candidates.flatMap(({ name, formerName }): Rename[] =>
      formerName ? [{ from: formerName, to: name, by: 'run' }] : [],
    ),
    ...renamesBetween(receipt, { modules }).map((rename): Rename => ({ ...rename, by: 'git' })),
  ];
}

/** A renamed skill's help rows and roster entry follow it. */
function withSkills(module: Module, { candidates }: Group, renames: Rename[], place: Place): Module {
  const renamed = candidates.filter(({ name, offered }) => name !== offered.name);
  const isStillThere = (old: string) => candidates.some(({ name, offered }) => name === old && offered.name === old);
  const nameOf = (old: string) =>
    renamed.find(({ offered }) => offered.name === old && !isStillThere(old))?.name ?? old;
  const roster = module.definition.roster.map((entry) => ({ ...entry, code: nameOf(entry.code) }));
  return {
    ...module,
    definition: { ...module.definition, roster },
    skills: candidates.map((candidate) => finishSkill(candidate, place)).sort((a, b) => compareText(a.name, b.name)),
    helpRows: module.helpRows.map((row) => ({ ...row, skill: nameOf(row.skill) })),
    renamed: [...module.renamed, ...renames],
  };
}

function homeOf({ part, offered, isKept }: Candidate, place: Place) {
  const folder = !isKept && liesInProject(offerOf(part).from, place) ? offered.folder?.realPath : undefined;
  return { extension: part.extension, folder };
}

function assemble(group: Group, groups: readonly Group[], { lock, receipt }: Records, place: Place): PlannedModule {
  const { code, base, extensions, recorded, held } = group.selected;
  const choices = {
    exclude: group.excluded.size ? [...group.excluded].sort() : undefined,
    bySkill: recordSkills(group),
  };
  const renames = renamesOf(group, choices.bySkill, receipt);
  if (held && lock && recorded) {
    const module = withSkills(readInstalledModule(place, lock, { ...recorded, skills: [] }), group, renames, place);
    const origin = { ...recordedOrigin(recorded), extensions: recorded.extensions, ...choices };
    return { ...module, origin, held, isKept: true, homes: new Map(), leftOut: group.leftOut, remarks: [] };
  }
  const module = extensions.reduce((sum, part) => extendModule(sum, loadPart(part, place)), loadPart(base, place));
  const dependencies = dependenciesOf(group.selected);
  const definition = { ...module.definition, code, dependencies, data: { ...module.definition.data, code } };
  const originWithPicks = (part: ModulePart) => ({ ...originOf(part), only: pickedNames(group, part) });
  const stacked = extensions.map((part) => ({ name: part.extension as string, ...originWithPicks(part) }));
  const origin = { ...originWithPicks(base), extensions: stacked.length ? stacked : undefined, ...choices };
  const remarks = remarksOf(group);
  const plugin = planPlugin(group, groups, place, (diagnostic) => remarks.push({ diagnostic }));
  return {
    ...withSkills({ ...module, definition }, group, renames, place),
    origin,
    leftOut: group.leftOut,
    homes: new Map(group.candidates.map((candidate) => [candidate.name, homeOf(candidate, place)])),
    remarks,
    plugin,
  };
}

function warnOfMissingSkills(
  modules: PlannedModule[],
  available: Set<string>,
  lock: Lock | undefined,
  warn: Warn,
): void {
  const had = new Set(lock?.modules.flatMap(({ skills }) => skills));
  for (const module of modules) {
    const absent = module.requiredSkills.filter((name) => !available.has(name));
    if (!absent.length) continue;
    const message = `the module ${module.definition.code} needs skills that are not installed: ${absent.join(', ')}`;
    const diagnostic = { code: 'missing-skill', message, hint: 'Add the source that holds them with `bmad add`.' };
    if (absent.some((name) => had.has(name))) warn(diagnostic);
    else module.remarks.push({ diagnostic });
  }
}

export function assembleModules(
  selected: SelectedModule[],
  records: Records,
  intent: SkillIntent,
  pool: SourcePool,
): Assembly {
  const { groups, unownedRemovals } = chooseSkills(selected, records.lock, intent, pool);
  const modules = groups.map((group) => assemble(group, groups, records, pool.place));
  const available = new Set([
    ...(intent.beside?.skills ?? []),
    ...modules.flatMap(({ skills }) => skills.map(({ name }) => name)),
  ]);
  const leftOut = new Set([...unownedRemovals, ...groups.flatMap((group) => [...group.leftOut])]);
  warnOfMissingSkills(modules, available, records.lock, pool.listener.warn);
  const known = new Set([...available, ...leftOut]);
  for (const module of modules) refuseHollow(module, known);
  const removed = groups.flatMap(({ excluded }) => [...excluded]);
  return { modules, exclude: [...new Set([...unownedRemovals, ...removed])].sort(), leftOut };
}
