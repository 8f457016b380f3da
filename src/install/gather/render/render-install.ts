import type { Content } from '../../../files/content.js';
import type { Diagnostic, Warn } from '../../../files/errors.js';
import type { Skill } from '../../../modules/module.js';
import { isPersonalLayer } from '../../../overrides/layers/layers.js';
import { fittingNowhere } from '../../../overrides/skill/account.js';
import { askGitAboutCopies } from '../../../overrides/skill/personal-copies.js';
import { itemsOf, type SkillLayers } from '../../../overrides/skill/read-skill-layers.js';
import { type PersonalRecord, personalHashes } from '../../../project/lock/override-record.js';
import type { Records } from '../../../project/records.js';
import type { Snapshot } from '../../../project/snapshot.js';
import type { Tool } from '../../../targets/tools.js';
import type { Intent } from '../../intent/intent.js';
import type { RunOptions } from '../../start/run-options.js';
import type { Assembly, PlannedModule } from '../assemble-modules.js';
import type { GoneSkill } from '../following/gone-skills.js';
import { copyOverridden } from '../placing/link-skills.js';
import { installedCopies } from '../plugins/installed-copies.js';
import { comingLayers, warnOfLeftBehind } from './coming-layers.js';
import { mayBeOverridden, overriddenNames } from './find-customized.js';
import { withOlderOutcomes } from './older-records.js';
import { isInstalledCopy, type RenderContext, renderModule, reportFittingNowhere } from './render-module.js';
import { type PersonalSkill, renderPersonal } from './render-personal.js';

export interface RenderInput extends Pick<Intent, 'beside' | 'isKeptOutOfGit'> {
  snapshot: Snapshot;
  records: Records;
  tools: readonly Tool[];
  skillFolders: readonly string[];
  options: RunOptions;
  /** The modules and skills that this run removes. */
  dropped?: readonly string[];
  gone?: readonly GoneSkill[];
}

export interface RenderedInstall {
  /** With the team's overrides applied, as the lock is to have them. */
  modules: PlannedModule[];
  /** By name, the files that hold personal text. */
  personalFiles: Map<string, Content>;
  personal?: Record<string, PersonalRecord>;
  notes: Diagnostic[];
}

export function renderContext(
  { snapshot, records, options, dropped = [], gone, skillFolders, beside }: RenderInput,
  { modules: own, exclude }: Assembly,
): RenderContext {
  // The rules that the team's modules bring hold for personal skills too.
  const modules = [...(beside?.modules ?? []), ...own];
  const names = overriddenNames(snapshot, modules);
  const known = new Map<string, SkillLayers | undefined>();
  const accounted = new Set([
    ...exclude,
    ...dropped,
    ...(beside?.skills ?? []),
    ...modules.flatMap(({ skills, renamed }) => [
      ...skills.map(({ name }) => name),
      ...renamed.map(({ from }) => from),
    ]),
  ]);
  const renamedTo = new Set(modules.flatMap(({ renamed }) => renamed.map(({ to }) => to)));
  return {
    place: snapshot.place,
    skillFolders,
    lock: records.lock,
    force: options.force,
    isPreview: options.isPreview,
    isAccountedFor: (skill) => accounted.has(skill),
    successorOf: (skill) => gone?.find((one) => one.skill === skill)?.successor,
    layersOf(skill) {
      if (!mayBeOverridden(names, skill) && !renamedTo.has(skill)) return undefined;
      if (!known.has(skill)) known.set(skill, comingLayers(snapshot, skill, modules, names));
      return known.get(skill);
    },
  };
}

/** What this checkout made from a skill's personal layers stays until it can be made again. */
function carryPersonal({ records: { lock, receipt } }: RenderInput, skill: string): PersonalSkill | undefined {
  const record = receipt?.personal?.[skill];
  if (!lock || !record) return undefined;
  const files = personalHashes(lock, receipt, [skill]).map(
    ([name, hash]) => [name, { hash, rawHash: hash, executable: false }] as const,
  );
  return { files: new Map(files), record, notes: [], uses: [] };
}

function personalSkills(
  input: RenderInput,
  context: RenderContext,
  source: Assembly,
  rendered: PlannedModule[],
  warn: Warn,
): [string, PersonalSkill][] {
  const { place } = context;
  const git = askGitAboutCopies(
    place,
    rendered.flatMap((module) => {
      const copiesOf = installedCopies(module, { ...input, place });
      return module.skills.flatMap((skill) => {
        const layers = context.layersOf(skill.name);
        return layers ? { items: itemsOf(layers, isPersonalLayer), copies: () => copiesOf(skill).copies } : [];
      });
    }),
    input.isKeptOutOfGit,
  );
  return source.modules.flatMap((module, index) => {
    const copiesOf = installedCopies({ ...module, placements: rendered[index]?.placements }, { ...input, place });
    return module.skills.flatMap((skill, at): [string, PersonalSkill][] => {
      const [layers, before] = [context.layersOf(skill.name), input.records.receipt?.personal?.[skill.name]];
      const shared = rendered[index]?.skills[at] as Skill;
      const sharedRecord = rendered[index]?.overrides?.[skill.name];
      const own = isInstalledCopy(module, skill.name)
        ? carryPersonal(input, skill.name)
        : layers &&
          renderPersonal(
            { place, copies: copiesOf(shared), source: skill, shared, sharedRecord, layers, git, before },
            warn,
          );
      return own ? [[skill.name, own]] : [];
    });
  });
}

/** Applies the overrides. If one of the team's finds no place, the result is the reasons, by the module's code. */
export function renderInstall(
  input: RenderInput,
  source: Assembly,
  warn: Warn,
): RenderedInstall | Map<string, Diagnostic[]> {
  const { lock } = input.records;
  const context = renderContext(input, source);
  const recorded = new Map(
    lock?.modules.map((module) => [module.code, withOlderOutcomes(module, lock, input.snapshot, context)]),
  );
  const rendered = source.modules.map((module) => renderModule(module, recorded.get(module.definition.code), context));
  // A shared item may well be meant for the team's skills alone.
  if (!input.beside) reportFittingNowhere(rendered, context);
  const failed = rendered.filter(({ errors }) => errors.length);
  if (failed.length) return new Map(failed.map(({ module, errors }) => [module.definition.code, errors]));

  for (const warning of rendered.flatMap(({ warnings }) => warnings)) warn(warning);
  warnOfLeftBehind(input.snapshot, lock, source.modules, warn);
  const modules = rendered.map(({ module }) => copyOverridden(module, context.place, warn));
  const personal = personalSkills(input, context, source, modules, warn);
  for (const { problem } of fittingNowhere(input.beside ? [] : personal.flatMap(([, { uses }]) => uses))) warn(problem);
  return {
    modules,
    personalFiles: new Map(personal.flatMap(([, { files }]) => [...files])),
    personal: personal.length ? Object.fromEntries(personal.map(([skill, { record }]) => [skill, record])) : undefined,
    notes: [...rendered, ...personal.map(([, skill]) => skill)].flatMap(({ notes }) => notes),
  };
}
