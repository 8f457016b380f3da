import { META_SKILL } from '../../catalog/help-row.js';
import { BmadError, type Diagnostic, type Warn } from '../../files/errors.js';
import { compareText, isInside } from '../../files/paths.js';
import { mapSkillFiles, renameSkill } from '../../modules/collections/rename-skill.js';
import { findBuilds } from '../../modules/collections/tool-builds.js';
import { helpRowsOf, rosterOf } from '../../modules/describe-module.js';
import { extendModule } from '../../modules/extend-module.js';
import { hasDerivedCode } from '../../modules/find-modules.js';
import { loadOffer } from '../../modules/load-module.js';
import type { Files, Module, Rename, RosterEntry, Skill } from '../../modules/module.js';
import type { Lock, LockedModule, Origin } from '../../project/lock/lock.js';
import { renamesBetween } from '../../project/lock/pair-skills.js';
import type { Place } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import { isSourceContent } from '../../sources/find-skill.js';
import type { OpenSource } from '../../sources/open-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { readInstalledModule } from '../start/installed/read-installed-module.js';
import type { Request } from '../start/request.js';
import { type ModulePart, offerOf, originOf, recordedOrigin, type SelectedModule } from './selection.js';
import type { Candidate, Group, Remark } from './skills/candidate.js';
import { chooseSkills } from './skills/choose-skills.js';
import { remarksOf } from './skills/gather-remarks.js';
import { pickedNames, recordSkills } from './skills/record-skills.js';

/** A module as it is to be installed: with its extensions, and without the skills that are left out. */
export interface PlannedModule extends Module {
  origin: Origin & Pick<LockedModule, 'extensions' | 'exclude' | 'bySkill'>;
  roster: RosterEntry[];
  remarks: Remark[];
  /** Set once its skills are rendered. */
  overrides?: LockedModule['overrides'];
  held?: Diagnostic;
}

export interface Assembly {
  modules: PlannedModule[];
  exclude: string[];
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
  const named = name === offered.name ? built : renameSkill(built, name);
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

function assemble(
  group: Group,
  { lock, receipt }: Records,
  request: Request,
  place: Place,
): Omit<PlannedModule, 'roster'> {
  const { code, base, extensions, recorded, held } = group.selected;
  const choices = {
    exclude: group.excluded.size ? [...group.excluded].sort() : undefined,
    bySkill: recordSkills(group),
  };
  const renames = renamesOf(group, choices.bySkill, receipt);
  if (held && lock && recorded) {
    const module = withSkills(readInstalledModule(place, lock, { ...recorded, skills: [] }), group, renames, place);
    const origin = { ...recordedOrigin(recorded), extensions: recorded.extensions, ...choices };
    return { ...module, origin, held, remarks: [] };
  }
  const module = extensions.reduce((sum, part) => extendModule(sum, loadPart(part, place)), loadPart(base, place));
  const definition = { ...module.definition, code, data: { ...module.definition.data, code } };
  const originWithPicks = (part: ModulePart) => ({ ...originOf(part), only: pickedNames(group, part) });
  const stacked = extensions.map((part) => ({ name: part.extension as string, ...originWithPicks(part) }));
  const origin = { ...originWithPicks(base), extensions: stacked.length ? stacked : undefined, ...choices };
  return {
    ...withSkills({ ...module, definition }, group, renames, place),
    origin,
    remarks: remarksOf(group, request),
  };
}

function warnOfMissingSkills(
  modules: Omit<PlannedModule, 'roster'>[],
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

/** A package can be published without its skills. Rows for other modules' skills, or for removed ones, are fine. */
function refuseHollow({ definition, skills, helpRows, held }: Omit<PlannedModule, 'roster'>, known: Set<string>): void {
  const promised = helpRows.flatMap(({ skill }) => (skill && skill !== META_SKILL ? skill : []));
  if (held || skills.length || !promised.length || promised.some((name) => known.has(name))) return;
  throw new BmadError({
    code: 'nothing-to-install',
    message: `the module "${definition.code}" lists skills such as ${promised[0]}, and its source holds none of them`,
    hint: "Looked for folders with a SKILL.md, agents/*.agent.yaml and workflows/**/workflow.md. If this is a package, try the module's git repository.",
  });
}

export function assembleModules(
  selected: SelectedModule[],
  records: Records,
  request: Request,
  pool: SourcePool,
): Assembly {
  const { lock } = records;
  const { groups, unownedRemovals } = chooseSkills(selected, lock, request, pool);
  const assembled = groups.map((group) => assemble(group, records, request, pool.place));
  const namesIn = ({ skills }: Module) => new Set(skills.map(({ name }) => name));
  const available = new Set(assembled.flatMap((module) => [...namesIn(module)]));
  const leftOut = new Set([...unownedRemovals, ...groups.flatMap((group) => [...group.leftOut])]);
  warnOfMissingSkills(assembled, available, lock, pool.listener.warn);
  const known = new Set([...available, ...leftOut]);
  for (const module of assembled) refuseHollow(module, known);

  const hasCore = selected.some(({ code }) => code === 'core');
  const described = new Set(assembled.flatMap(({ helpRows }) => helpRows.map(({ skill }) => skill)));
  const modules = assembled.map((module, index) => {
    // A skill that replaces another module's takes its place in the help, and gets no second row.
    const replaces = ({ name }: Skill) => leftOut.has(name) && described.has(name);
    const forRows = { ...module, skills: module.skills.filter((skill) => !replaces(skill)) };
    const remark: Warn = (diagnostic) => module.remarks.push({ diagnostic });
    const own = namesIn(module);
    const isGone = (name: string) => !own.has(name) && (!available.has(name) || groups[index]?.leftOut.has(name));
    const roster = rosterOf(module, new Set([...leftOut].filter(isGone)));
    return { ...module, helpRows: hasCore ? helpRowsOf(forRows, { available, leftOut }, remark) : [], roster };
  });
  const removed = groups.flatMap(({ excluded }) => [...excluded]);
  return { modules, exclude: [...new Set([...unownedRemovals, ...removed])].sort() };
}
