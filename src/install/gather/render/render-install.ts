import type { Content } from '../../../files/content.js';
import { BmadError, type Diagnostic } from '../../../files/errors.js';
import type { Skill } from '../../../modules/module.js';
import type { SkillLayers } from '../../../overrides/skill/read-skill-layers.js';
import type { LockedModule } from '../../../project/lock/lock.js';
import { type PersonalRecord, personalHashes } from '../../../project/lock/override-record.js';
import type { Records } from '../../../project/records.js';
import type { Snapshot } from '../../../project/snapshot.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import { skillFilesFor } from '../../../targets/skill-files.js';
import type { Request } from '../../start/request.js';
import { type Assembly, assembleModules, type PlannedModule } from '../assemble-modules.js';
import { readSelected } from '../read-selected.js';
import { fromLock, type SelectedModule } from '../selection.js';
import { comingLayers, warnOfLeftBehind } from './coming-layers.js';
import { overriddenNames } from './find-customized.js';
import { isInstalledCopy, type RenderContext, type RenderedModule, renderModule } from './render-module.js';
import { type PersonalSkill, renderPersonal } from './render-personal.js';

export interface RenderInput {
  snapshot: Snapshot;
  records: Records;
  request: Request;
  pool: SourcePool;
  skillFolders: readonly string[];
}

export interface RenderedInstall {
  /** The modules with the team's overrides applied, as the lock is to have them. */
  assembly: Assembly;
  /** The same modules as their sources have them. */
  source: Assembly;
  /** By name, the files that hold personal text. */
  personalFiles: Map<string, Content>;
  personal?: Record<string, PersonalRecord>;
  /** Beyond the one that each held module gives as its reason. */
  errors: Diagnostic[];
  notes: Diagnostic[];
}

export function renderContext(
  { snapshot, request, skillFolders }: RenderInput,
  { modules, exclude }: Assembly,
): RenderContext {
  const names = overriddenNames(snapshot, modules);
  const known = new Map<string, SkillLayers | undefined>();
  const accounted = new Set([
    ...exclude,
    ...(request.remove ?? []),
    ...modules.flatMap(({ skills, renamed }) => [
      ...skills.map(({ name }) => name),
      ...renamed.map(({ from }) => from),
    ]),
  ]);
  const renamedTo = new Set(modules.flatMap(({ renamed }) => renamed.map(({ to }) => to)));
  return {
    place: snapshot.place,
    skillFolders,
    force: request.force,
    isPreview: request.isPreview,
    isAccountedFor: (skill) => accounted.has(skill),
    layersOf(skill) {
      if (!names.has(skill) && !renamedTo.has(skill)) return undefined;
      if (!known.has(skill)) known.set(skill, comingLayers(snapshot, skill, modules, names));
      return known.get(skill);
    },
  };
}

/** A module as the lock has it, read from its sources as far as they keep old revisions. */
async function atLockedRevision(recorded: LockedModule, { records, pool }: RenderInput) {
  for (;;) {
    const selected = fromLock(recorded, pool.place.root);
    await readSelected(selected, {}, pool);
    const module = assembleModules([selected], { lock: records.lock }, {}, pool).modules[0] as PlannedModule;
    if (!pool.lacksFilesOf(module.skills)) return { selected, module };
  }
}

/** What this checkout made from a skill's personal layers stays until it can be made again. */
function carryPersonal({ records: { lock, receipt } }: RenderInput, skill: string): PersonalSkill | undefined {
  const record = receipt?.personal?.[skill];
  if (!lock || !record) return undefined;
  const files = personalHashes(lock, receipt, [skill]).map(
    ([name, hash]) => [name, { hash, rawHash: hash, executable: false }] as const,
  );
  return { files: new Map(files), record, notes: [] };
}

function personalSkills(
  input: RenderInput,
  context: RenderContext,
  source: Assembly,
  rendered: PlannedModule[],
): [string, PersonalSkill][] {
  const { place, skillFolders } = context;
  return source.modules.flatMap((module, index) =>
    module.skills.flatMap((skill, at): [string, PersonalSkill][] => {
      const [layers, before] = [context.layersOf(skill.name), input.records.receipt?.personal?.[skill.name]];
      const shared = rendered[index]?.skills[at] as Skill;
      const own = isInstalledCopy(module, skill.name)
        ? carryPersonal(input, skill.name)
        : layers &&
          renderPersonal({ place, skillFolders, source: skill, shared, layers, before }, input.pool.listener.warn);
      return own ? [[skill.name, own]] : [];
    }),
  );
}

/**
 * Applies the overrides to the selected modules. A team's rule never drops out in silence, so a module in which one is
 * stranded goes back to its locked revision. If it is stranded there too, or the source keeps no old revisions, the
 * module stays as it is installed.
 */
export async function renderInstall(
  input: RenderInput,
  first: SelectedModule[],
  assembled: Assembly,
): Promise<RenderedInstall> {
  const { records, request, pool } = input;
  const recordOf = (code: string) => records.lock?.modules.find((module) => module.code === code);
  const reasons = new Map<string, Diagnostic[]>();
  let [selected, source] = [first, assembled];
  for (;;) {
    const context = renderContext(input, source);
    const rendered = source.modules.map((module) => renderModule(module, recordOf(module.definition.code), context));
    const failed = rendered.filter(({ errors }) => errors.length);
    if (!failed.length) return finish(input, context, source, rendered, reasons);

    for (const { module, errors } of failed) {
      const { code } = module.definition;
      const [recorded, cause] = [recordOf(code), errors[0] as Diagnostic];
      if (!recorded || request.frozen)
        throw new BmadError({ ...cause, hint: `Nothing was changed. ${cause.hint ?? ''}`.trim() });
      const stays = reasons.has(code)
        ? { ...fromLock(recorded, pool.place.root), held: cause }
        : (await atLockedRevision(recorded, input)).selected;
      if (!reasons.has(code)) reasons.set(code, errors);
      selected = selected.map((one) => (one.code === code ? stays : one));
    }
    source = assembleModules(selected, records, request, pool);
  }
}

function finish(
  input: RenderInput,
  context: RenderContext,
  source: Assembly,
  rendered: RenderedModule[],
  reasons: Map<string, Diagnostic[]>,
): RenderedInstall {
  for (const warning of rendered.flatMap(({ warnings }) => warnings)) input.pool.listener.warn(warning);
  warnOfLeftBehind(input.snapshot, input.records.lock, source.modules, input.pool.listener.warn);
  const modules = rendered.map(({ module }) => ({
    ...module,
    held: reasons.get(module.definition.code)?.[0] ?? module.held,
  }));
  const personal = personalSkills(input, context, source, modules);
  return {
    assembly: { ...source, modules },
    source,
    personalFiles: new Map(personal.flatMap(([, { files }]) => [...files])),
    personal: personal.length ? Object.fromEntries(personal.map(([skill, { record }]) => [skill, record])) : undefined,
    errors: [...reasons.values()].flatMap((errors) => errors.slice(1)),
    notes: [...rendered, ...personal.map(([, skill]) => skill)].flatMap(({ notes }) => notes),
  };
}

/** Each file of a module at its locked revision, with and without the team's overrides. */
export async function lockedContents(
  input: RenderInput,
  recorded: LockedModule,
  current: Assembly,
): Promise<Content[]> {
  const { module } = await atLockedRevision(recorded, input);
  const rendered = renderModule(module, recorded, { ...renderContext(input, current), force: true }).module;
  const skills = [...module.skills, ...rendered.skills];
  return [
    ...module.files.values(),
    ...skills.flatMap((skill) => input.skillFolders.flatMap((folder) => [...skillFilesFor(skill, folder).values()])),
  ];
}
