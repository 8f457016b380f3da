import { type Content, exactText } from '../../../files/content.js';
import type { Diagnostic } from '../../../files/errors.js';
import { headerOf } from '../../../files/formats/parse-front-matter.js';
import type { Files, Skill } from '../../../modules/module.js';
import { isPersonalLayer, type LayerFile } from '../../../overrides/layers/layers.js';
import { describeItem, describeStranded, howToMend } from '../../../overrides/skill/describe-items.js';
import { itemsOf, type SkillLayers } from '../../../overrides/skill/read-skill-layers.js';
import { type Rendering, renderSkill } from '../../../overrides/skill/render-skill.js';
import { itemDigest, type OverrideItem, overrideDigest } from '../../../overrides/skill/skill-override.js';
import { SKILL_FILE } from '../../../overrides/skill/skill-table.js';
import type { LockedModule } from '../../../project/lock/lock.js';
import type { OverrideRecord } from '../../../project/lock/override-record.js';
import type { Place } from '../../../project/place.js';
import { skillFilesFor } from '../../../targets/skill-files.js';
import type { PlannedModule } from '../assemble-modules.js';

export interface RenderContext {
  place: Place;
  skillFolders: readonly string[];
  layersOf(skill: string): SkillLayers | undefined;
  /** Whether stranded items are left out, where they would otherwise hold the module. */
  force?: boolean;
  isPreview?: boolean;
  /** The skills that go on purpose, or that live on in another module or under a new name. */
  isAccountedFor(skill: string): boolean;
}

export interface RenderedModule {
  module: PlannedModule;
  /** Why the module cannot be installed like this. */
  errors: Diagnostic[];
  warnings: Diagnostic[];
  notes: Diagnostic[];
}

/** The layers whose result is in the lock. The global install has only the home layer, and a lock that nobody shares. */
export const isShared =
  (place: Place) =>
  (layer: LayerFile): boolean =>
    place.global || !isPersonalLayer(layer);

/** A skill that its source cannot give is made from the installed files, which have had their overrides already. */
export const isInstalledCopy = ({ held, origin }: PlannedModule, skill: string): boolean =>
  held !== undefined || origin.bySkill?.[skill]?.skipped === 'broken';

const uniqueBy = <Item>(items: Item[], key: (item: Item) => unknown): Item[] => [
  ...new Map(items.map((item) => [key(item), item])).values(),
];

/** What goes on record of a skill's renderings, of which it has one for each build. */
export function recordOf(items: OverrideItem[], renderings: Rendering[]): OverrideRecord {
  const stranded = [...new Set(renderings.flatMap((one) => one.stranded.map(({ item }) => itemDigest(item))))].sort();
  const replaced = renderings[0]?.replaced.map(({ key, hash }) => [key, hash]) ?? [];
  return {
    digest: overrideDigest(items) as string,
    stranded: stranded.length ? stranded : undefined,
    replaced: replaced.length ? Object.fromEntries(replaced) : undefined,
  };
}

/** Whoever replaces a whole file or section does not see what its author changes there, so they are told. */
export function noteHiddenChanges(
  skill: string,
  replaced: Rendering['replaced'],
  before: OverrideRecord | undefined,
): Diagnostic[] {
  return replaced.flatMap(({ item, key, hash }) => {
    if ((before?.replaced?.[key] ?? hash) === hash) return [];
    const what = item.kind === 'section' ? `the section "${item.heading}" of ${item.path}` : item.path;
    const message = `the source of ${skill} has changed ${what}, which this override replaces whole`;
    const hint = `See what you miss with \`bmad diff ${skill} --source\`.`;
    return { code: 'override-hides-change', file: item.file, line: item.line, message, hint };
  });
}

function renderOne(skill: Skill, before: OverrideRecord | undefined, context: RenderContext, result: RenderedModule) {
  const layers = context.layersOf(skill.name);
  const items = layers ? itemsOf(layers, isShared(context.place)) : [];
  result.errors.push(...(layers?.unreadable ?? []).filter(isShared(context.place)).map(({ problem }) => problem));
  if (!items.length || !context.skillFolders.length) return { skill };

  const render = (files: Files) => renderSkill(files, items, exactText);
  const usual = render(skill.files);
  const builds = new Map(
    context.skillFolders.map((folder) => [folder, skill.buildFor ? render(skillFilesFor(skill, folder)) : usual]),
  );
  const renderings = [...new Set(builds.values())];
  const rendered: Skill = {
    ...skill,
    files: usual.files,
    buildFor: skill.buildFor && ((folder) => builds.get(folder)?.files),
  };
  for (const stranded of uniqueBy(
    renderings.flatMap((one) => one.stranded),
    ({ item }) => item,
  )) {
    const mend = howToMend(skill.name, stranded.item);
    const isAccepted = before?.stranded?.includes(itemDigest(stranded.item));
    if (context.isPreview && !isAccepted) {
      const next = `${mend}. Until then \`bmad update\` keeps the module as it is, unless you add --force.`;
      result.warnings.push(describeStranded(skill.name, stranded, next));
    } else if (context.force || isAccepted) {
      result.warnings.push(describeStranded(skill.name, stranded, `The skill is installed without it. ${mend}.`));
    } else {
      result.errors.push(describeStranded(skill.name, stranded, `${mend}, or use --force to go on without it.`));
    }
  }
  result.notes.push(...noteHiddenChanges(skill.name, renderings[0]?.replaced ?? [], before));
  const description = headerOf(exactText(rendered.files.get(SKILL_FILE) as Content))?.description;
  const isDescribedAnew =
    typeof description === 'string' &&
    description !== headerOf(exactText(skill.files.get(SKILL_FILE) as Content))?.description;
  return { skill: isDescribedAnew ? { ...rendered, description } : rendered, record: recordOf(items, renderings) };
}

/** A rule also drops out when the source drops its skill. */
function checkGoneSkills(recorded: LockedModule | undefined, context: RenderContext, result: RenderedModule): void {
  for (const skill of Object.keys(recorded?.overrides ?? {}).filter((name) => !context.isAccountedFor(name))) {
    const layers = context.layersOf(skill);
    const [item] = layers ? itemsOf(layers, isShared(context.place)) : [];
    if (!item || context.force) continue;
    const cause = `the source no longer has this skill, so ${describeItem(item)} has no place`;
    const next = `If the skill has a new name, rename the override. To let it go, run \`bmad remove ${skill}\`, or use --force.`;
    result.errors.push(describeStranded(skill, { item, cause }, next));
  }
}

/** A skill that is broken in its source stays as it is installed, so a change of its overrides has to wait. */
function checkWaiting(skill: string, record: OverrideRecord | undefined, context: RenderContext): Diagnostic[] {
  const layers = context.layersOf(skill);
  const items = layers ? itemsOf(layers, isShared(context.place)) : [];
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
  const result: RenderedModule = { module, errors: [], warnings: [], notes: [] };
  const outcomes = module.skills.map((skill) => {
    const record = recorded?.overrides?.[skill.name];
    if (!isInstalledCopy(module, skill.name)) return renderOne(skill, record, context, result);
    if (!module.held) result.warnings.push(...checkWaiting(skill.name, record, context));
    return { skill, record };
  });
  checkGoneSkills(recorded, context, result);
  const records = outcomes.flatMap(({ skill, record }) => (record ? [[skill.name, record] as const] : []));
  const overrides = records.length ? Object.fromEntries(records) : undefined;
  return { ...result, module: { ...module, skills: outcomes.map(({ skill }) => skill), overrides } };
}
