import { exactText } from '../../../files/content.js';
import type { Diagnostic } from '../../../files/errors.js';
import { headerOf } from '../../../files/formats/parse-front-matter.js';
import { unlessEmpty } from '../../../files/values.js';
import type { Skill } from '../../../modules/module.js';
import { isInstalledLayer, isPersonalLayer, type LayerFile } from '../../../overrides/layers/layers.js';
import type { RenderedFrom, StrandedItem } from '../../../overrides/mend/stranded-item.js';
import { strandedItem } from '../../../overrides/mend/stranded-item.js';
import {
  type Account,
  accountFor,
  fittingNowhere,
  isNews,
  mayCutWords,
  notesOn,
  onRecord,
  type SharedUse,
  stopsRun,
} from '../../../overrides/skill/account.js';
import { describeItem, describeStranded, nextStep } from '../../../overrides/skill/describe-items.js';
import { itemsOf, type SkillLayers } from '../../../overrides/skill/read-skill-layers.js';
import type { SkillFiles } from '../../../overrides/skill/render-skill.js';
import { renderSkill } from '../../../overrides/skill/render-skill.js';
import { type OverrideItem, overrideDigest } from '../../../overrides/skill/skill-override.js';
import { SKILL_FILE } from '../../../overrides/skill/skill-table.js';
import { kindOf } from '../../../project/lock/copies.js';
import type { Lock, LockedModule } from '../../../project/lock/lock.js';
import type { OverrideRecord } from '../../../project/lock/override-record.js';
import { foldersOf, placementOf } from '../../../project/lock/placement.js';
import type { Place } from '../../../project/place.js';
import { skillFilesFor } from '../../../targets/skill-files.js';
import type { PlannedModule } from '../assemble-modules.js';
import type { Successor } from '../following/find-successor.js';
import { withSiblingNames, withTexts } from '../plugins/read-texts.js';
import { flagsToReach, mendingHint } from './mending-hint.js';

export interface RenderContext {
  place: Place;
  skillFolders: readonly string[];
  lock?: Lock;
  layersOf(skill: string): SkillLayers | undefined;
  /** Whether stranded items are left out, where they would otherwise hold the module. */
  force?: boolean;
  isPreview?: boolean;
  /** The skills that go on purpose, or that live on in another module or under a new name. */
  isAccountedFor(skill: string): boolean;
  successorOf(skill: string): Successor | undefined;
}

export interface RenderedModule {
  module: PlannedModule;
  /** Why the module cannot be installed like this. */
  errors: Diagnostic[];
  warnings: Diagnostic[];
  notes: Diagnostic[];
  stranded: StrandedItem[];
  /** What `customize` needs to mend an item of this version. */
  flags?: string[];
  /** Each shared item in each skill, with the skill's record before this run too. */
  uses: (SharedUse & { before?: OverrideRecord })[];
}

/** The layers whose result is in the lock. The global install has only the home layer, and a lock that nobody shares. */
export const isLocked =
  (place: Place) =>
  (layer: LayerFile): boolean =>
    place.global || !isPersonalLayer(layer);

/** A skill that its source cannot give is made from the installed files, which have had their overrides already. */
export const isInstalledCopy = ({ held, origin }: PlannedModule, skill: string): boolean =>
  held !== undefined || origin.bySkill?.[skill]?.skipped === 'broken';

/** The team's items for a skill. */
function teamItems(skill: string, context: RenderContext): OverrideItem[] {
  const layers = context.layersOf(skill);
  return layers ? itemsOf(layers, isLocked(context.place)) : [];
}

function reportLosses(
  skill: string,
  { lost, record }: Account,
  before: OverrideRecord | undefined,
  from: RenderedFrom,
  context: RenderContext,
  result: RenderedModule,
): void {
  for (const loss of lost) {
    const [mend, stops] = [nextStep(skill, loss), stopsRun(loss, record, before)];
    const stranded = strandedItem(skill, loss, from);
    const commands = mendingHint(stranded, result.flags);
    if (stops) result.stranded.push(stranded);
    if (stops && context.isPreview) {
      const next = `${mend}. Until then \`bmad update\` keeps the module as it is, unless you add --force.${commands}`;
      result.warnings.push(describeStranded(skill, loss, next));
    } else if (stops && !context.force) {
      result.errors.push(describeStranded(skill, loss, `${mend}, or use --force to go on without it.${commands}`));
    } else if (isNews(loss, before)) {
      result.warnings.push(describeStranded(skill, loss, `The skill is installed without it. ${mend}.`));
    }
  }
}

function renderOne(skill: Skill, before: OverrideRecord | undefined, context: RenderContext, result: RenderedModule) {
  const items = teamItems(skill.name, context);
  const unreadable = context.layersOf(skill.name)?.unreadable.filter(isLocked(context.place)) ?? [];
  // A shared file is met at each skill.
  const isKnown = ({ file }: LayerFile) => result.errors.some((error) => error.file === file);
  result.errors.push(...unreadable.filter((file) => !isKnown(file)).map(({ problem }) => problem));
  if (!items.length || !context.skillFolders.length) return { skill };

  const render = (files: SkillFiles, some: readonly OverrideItem[] = items) =>
    renderSkill(files, some, exactText, mayCutWords(before));
  const usual = render(skill.files);
  // A build for a tool that does not get the skill must not strand an item.
  const folders = unlessEmpty(foldersOf(context.skillFolders, result.module, skill.name)) ?? context.skillFolders;
  const builds = new Map(
    folders.map((folder) => [folder, skill.buildFor ? render(skillFilesFor(skill, folder)) : usual]),
  );
  const rendered: Skill = {
    ...skill,
    files: usual.files,
    buildFor: skill.buildFor && ((folder) => builds.get(folder)?.files),
  };
  const account = accountFor(items, [...new Set(builds.values())], before);
  const sources = [...new Set(folders.map((folder) => skillFilesFor(skill, folder)))];
  const from = { layers: context.layersOf(skill.name)?.layers ?? [], items, builds: sources, read: exactText, render };
  reportLosses(skill.name, account, before, from, context, result);
  result.notes.push(...notesOn(skill.name, account, before));
  const description = headerOf(exactText(rendered.files.get(SKILL_FILE) ?? {}))?.description;
  const isDescribedAnew =
    typeof description === 'string' &&
    description !== headerOf(exactText(skill.files.get(SKILL_FILE) ?? {}))?.description;
  return { skill: isDescribedAnew ? { ...rendered, description } : rendered, record: account.record };
}

/** A rule also drops out when the source drops its skill. */
function checkGoneSkills(recorded: LockedModule | undefined, context: RenderContext, result: RenderedModule): void {
  // A plugin that is no longer wanted whole gives up its other parts on purpose.
  const isGone = (name: string) =>
    !context.isAccountedFor(name) && (result.module.origin.whole || kindOf(recorded ?? {}, name) === 'skill');
  for (const skill of Object.keys(recorded?.overrides ?? {}).filter(isGone)) {
    const item = teamItems(skill, context).find(({ shared }) => !shared);
    if (!item || context.force) continue;
    const cause = `the source no longer has this skill, so ${describeItem(item)} has no place`;
    const successor = context.successorOf(skill);
    const follow = successor
      ? `${successor.guess}. To move the override there, run ${successor.command}.`
      : `If the skill has a new name, run \`bmad update --rename ${skill}=NEW-NAME\`.`;
    const next = `${follow} To let it go, run \`bmad remove ${skill}\`, or use --force.`;
    result.errors.push(describeStranded(skill, { item, cause }, next));
  }
}

/** A skill that is broken in its source stays as it is installed, so a change of its overrides has to wait. */
function checkWaiting(skill: string, record: OverrideRecord | undefined, context: RenderContext): Diagnostic[] {
  const items = teamItems(skill, context);
  if (!context.skillFolders.length || overrideDigest(items) === record?.digest) return [];
  const message = `the latest change of the override is not applied, because ${skill} is broken in its source`;
  const hint = 'Run `bmad update` once the source is mended, or go back to a version in which the skill is whole.';
  return [{ code: 'override-not-applied', file: items.at(-1)?.file, message, hint }];
}

/** Applies the overrides that the team shares. */
export function renderModule(
  module: PlannedModule,
  recorded: LockedModule | undefined,
  context: RenderContext,
): RenderedModule {
  const flags = flagsToReach(module, recorded)?.concat(context.place.global ? '--global' : []);
  const result: RenderedModule = { module, errors: [], warnings: [], notes: [], stranded: [], flags, uses: [] };
  // A skill that arrives may be the one that an installed skill names, so the lock does not settle those.
  const known = new Set(recorded?.skills);
  const settled = module.skills.every(({ name }) => known.has(name)) ? context.lock : undefined;
  const outcomes = module.skills.map((skill) => {
    const formerName = module.renamed.find(({ to }) => to === skill.name)?.from ?? skill.name;
    const own = recorded?.overrides?.[skill.name];
    const before = own ?? recorded?.overrides?.[formerName];
    const isCopy = isInstalledCopy(module, skill.name);
    if (isCopy && !module.held) result.warnings.push(...checkWaiting(skill.name, own, context));
    const outcome = isCopy ? { skill, record: own } : renderOne(skill, before, context, result);
    result.uses.push(...teamItems(skill.name, context).map((item) => ({ item, record: outcome.record, before })));
    const { plugin } = module;
    if (isCopy || !plugin || (!outcome.record && placementOf(module, skill.name)?.link)) return outcome;
    return {
      ...outcome,
      skill: plugin.whole ? withTexts(outcome.skill) : withSiblingNames(outcome.skill, plugin, settled),
    };
  });
  checkGoneSkills(recorded, context, result);
  const records = outcomes.flatMap(({ skill, record }) => (record ? [[skill.name, record] as const] : []));
  const overrides = records.length ? Object.fromEntries(records) : undefined;
  return {
    ...result,
    module: { ...module, skills: outcomes.map(({ skill }) => skill), overrides, stranded: result.stranded },
  };
}

/**
 * A shared item that fits no skill stops the run that brings it in. One that is on record has been accepted, or has lost
 * its last skill to a removal. One of a module or a baseline may be for skills that this project lacks.
 */
export function reportFittingNowhere(rendered: readonly RenderedModule[], { force, isPreview }: RenderContext): void {
  const all = rendered.flatMap((result) => result.uses.map((use) => ({ ...use, result })));
  for (const { problem, uses } of fittingNowhere(all)) {
    const isNew = uses.every(({ item, before }) => !isInstalledLayer(item) && !onRecord(before, item).state);
    for (const result of new Set(uses.map((use) => use.result))) {
      if (isNew && !force && !isPreview)
        result.errors.push({ ...problem, hint: `${problem.hint} --force goes on without it.` });
      else result.warnings.push(problem);
    }
  }
}
