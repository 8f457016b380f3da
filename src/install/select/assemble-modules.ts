import { type HelpRow, META_SKILL } from '../../catalog/help-row.js';
import { BmadError, type Diagnostic, UsageError, type Warn } from '../../files/errors.js';
import { suggest } from '../../files/nearest.js';
import { compareText, isInside } from '../../files/paths.js';
import { helpRowsOf, rosterOf } from '../../modules/describe-module.js';
import { extendModule } from '../../modules/extend-module.js';
import { hasDerivedCode } from '../../modules/find-modules.js';
import { duplicateSkill } from '../../modules/load-module.js';
import type { Files, Module, RosterEntry } from '../../modules/module.js';
import type { Lock, LockedModule, Origin } from '../../project/lock.js';
import { readInstalledModule } from './read-installed-module.js';
import type { Request } from './request.js';
import { type ModulePart, originOf, type SelectedModule } from './selection.js';
import type { SourcePool } from './source-pool.js';

/** A module as it is to be installed: with its extensions, and without the skills that are left out. */
export interface PlannedModule extends Module {
  origin: Origin & Pick<LockedModule, 'extensions'>;
  roster: RosterEntry[];
  held?: Diagnostic;
}

export interface Assembly {
  modules: PlannedModule[];
  exclude: string[];
}

/** Git converts the line ends of a source that lies in the project, and committed manifests must not depend on that. */
function withPortableHashes(module: Module): Module {
  const convert = (files: Files): Files =>
    new Map([...files].map(([name, file]) => [name, { ...file, listedHash: file.hash }]));
  const skills = module.skills.map((skill) => ({ ...skill, files: convert(skill.files) }));
  return { ...module, skills, files: convert(module.files), scripts: convert(module.scripts) };
}

function loadPart({ offer, only }: ModulePart, pool: SourcePool, leftOut: Set<string>): Module {
  const { from, found } = offer as NonNullable<ModulePart['offer']>;
  const loaded = pool.load(found);
  const module = from.source.localPath && isInside(pool.place.root, from.folder) ? withPortableHashes(loaded) : loaded;
  // A marketplace entry often lags behind its package, so it comes first only for what is nothing but a plugin.
  const version =
    module.definition.version ??
    (hasDerivedCode(found) ? (found.plugin?.version ?? from.version) : (from.version ?? found.plugin?.version));
  const isPicked = (name: string) =>
    !only || only.includes(name) || module.renamed.some(({ from, to }) => to === name && only.includes(from));
  for (const { name } of module.skills) if (!isPicked(name)) leftOut.add(name);
  return {
    ...module,
    definition: { ...module.definition, version },
    skills: module.skills.filter(({ name }) => isPicked(name)),
  };
}

function loadSelected(
  selected: SelectedModule,
  lock: Lock | undefined,
  pool: SourcePool,
  leftOut: Set<string>,
): Omit<PlannedModule, 'roster'> {
  const { code, base, extensions, recorded, held } = selected;
  if (held && lock && recorded) {
    const { source, channel, resolved, ref, integrity, pinned, derived, only } = recorded;
    const origin = {
      source,
      channel,
      resolved,
      ref,
      integrity,
      pinned,
      derived,
      only,
      extensions: recorded.extensions,
    };
    return { ...readInstalledModule(pool.place, lock, recorded), origin, held };
  }
  const module = extensions.reduce(
    (sum, part) => extendModule(sum, loadPart(part, pool, leftOut)),
    loadPart(base, pool, leftOut),
  );
  const definition = { ...module.definition, code, data: { ...module.definition.data, code } };
  const stacked = extensions.map((part) => ({ name: part.extension as string, ...originOf(part) }));
  return { ...module, definition, origin: { ...originOf(base), extensions: stacked.length ? stacked : undefined } };
}

/** A removed skill stays removed, under a new name too, until its module goes or it is asked for again. */
function excludedSkills(modules: Module[], lock: Lock | undefined, request: Request, holdsAny: boolean): Set<string> {
  const offered = new Set(modules.flatMap(({ skills }) => skills.map(({ name }) => name)));
  const moduleNames =
    lock?.modules.flatMap(({ code, extensions = [] }) => [code, ...extensions.map(({ name }) => name)]) ?? [];
  const removed = (request.remove ?? []).filter((name) => !moduleNames.includes(name));
  const recorded = [...(lock?.exclude ?? []), ...(lock?.modules.flatMap(({ skills }) => skills) ?? [])];
  for (const name of [...removed, ...(request.exclude ?? []), ...(request.include ?? [])]) {
    if (offered.has(name) || recorded.includes(name)) continue;
    const kinds = removed.includes(name)
      ? { noun: 'module or skill', names: moduleNames }
      : { noun: 'skill', names: [] };
    const hint = suggest(name, [...kinds.names, ...offered], '`bmad list` shows what is installed.');
    throw new UsageError({ code: 'unknown-skill', message: `there is no ${kinds.noun} called "${name}"`, hint });
  }
  const excluded = new Set([...(lock?.exclude ?? []), ...removed, ...(request.exclude ?? [])]);
  for (const { from, to } of modules.flatMap(({ renamed }) => renamed)) {
    if (excluded.has(from) && !recorded.includes(to)) excluded.add(to);
  }
  for (const name of [...(request.include ?? []), ...(request.skills ?? [])]) excluded.delete(name);
  const dropsModule = removed.length < (request.remove?.length ?? 0) && !holdsAny;
  return dropsModule ? new Set([...excluded].filter((name) => offered.has(name))) : excluded;
}

function checkSkills(modules: Module[], warn: Warn): void {
  const owners = new Map<string, string>();
  for (const { definition, skills } of modules) {
    for (const { name, origin } of skills) {
      const here = `one in the module ${definition.code} (${origin})`;
      const first = owners.get(name);
      const hint =
        'Install only one of the modules, or pick the other skills of the new one with `bmad add SOURCE --skill`.';
      if (first) throw duplicateSkill(name, first, here, hint);
      owners.set(name, here);
    }
  }
  for (const { definition, requiredSkills } of modules) {
    const absent = requiredSkills.filter((name) => !owners.has(name));
    if (!absent.length) continue;
    const message = `the module ${definition.code} needs skills that are not installed: ${absent.join(', ')}`;
    warn({ code: 'missing-skill', message, hint: 'Add the source that holds them with `bmad add`.' });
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
  lock: Lock | undefined,
  request: Request,
  pool: SourcePool,
): Assembly {
  const { warn } = pool.listener;
  const leftOut = new Set<string>();
  const loaded = selected.map((module) => loadSelected(module, lock, pool, leftOut));
  const excluded = excludedSkills(
    loaded,
    lock,
    request,
    selected.some(({ held }) => held),
  );
  const present = new Set(lock?.modules.flatMap(({ skills }) => skills));
  const picked = [...(request.skills ?? []), ...(request.include ?? [])];

  const trimmed = loaded.map((module) => {
    const skills = module.skills.filter(({ name, shim }) => {
      const stays = !excluded.has(name) && (!shim || (request.shims ?? (present.has(name) || picked.includes(name))));
      if (!stays) leftOut.add(name);
      return stays;
    });
    return { ...module, skills: skills.sort((a, b) => compareText(a.name, b.name)) };
  });
  checkSkills(trimmed, warn);

  const available = new Set(trimmed.flatMap(({ skills }) => skills.map(({ name }) => name)));
  for (const name of excluded) leftOut.add(name);
  for (const name of available) leftOut.delete(name);
  const known = new Set([...available, ...leftOut]);
  for (const module of trimmed) refuseHollow(module, known);
  const hasCore = selected.some(({ code }) => code === 'core');
  const rowsOf = (module: Module): HelpRow[] => (hasCore ? helpRowsOf(module, { available, leftOut }, warn) : []);
  const modules = trimmed.map((module) => ({ ...module, helpRows: rowsOf(module), roster: rosterOf(module, leftOut) }));
  return { modules, exclude: [...excluded].sort() };
}
