import path from 'node:path';
import type { Listener } from '../change/listener.js';
import type { Plan } from '../change/make-plan.js';
import { planFiles } from '../change/plan-files.js';
import type { Wanted } from '../change/wanted.js';
import { type Content, exactText, textContent } from '../files/content.js';
import { BmadError, type Diagnostic, ignoreWarnings, type Warn } from '../files/errors.js';
import { isInside, relativePath } from '../files/paths.js';
import { realPath } from '../files/probe.js';
import { sameValue } from '../files/values.js';
import { IGNORES_PERSONAL_SHARED } from '../install/outputs/personal-files.js';
import { planInstall } from '../install/plan-install.js';
import type { PlannedInstall } from '../install/report/planned-install.js';
import type { Request } from '../install/start/request.js';
import { type EditableLayer, type OverrideDraft, openDraft } from '../overrides/edit/override-draft.js';
import { type DraftReview, reviewDraft } from '../overrides/edit/review-draft.js';
import { openSharedDraft, skillsMatching } from '../overrides/edit/shared-draft.js';
import type { SkillLocation } from '../overrides/locate-skill.js';
import { emptyDefaults } from '../overrides/resolve-skill.js';
import { renderDerivation } from '../overrides/skill/derive-override.js';
import { describeStranded, nextStep } from '../overrides/skill/describe-items.js';
import { lostIn } from '../overrides/skill/render-skill.js';
import { itemDigest, type Overlay } from '../overrides/skill/skill-override.js';
import { assumeFiles } from '../project/assume-files.js';
import { homeCustom, isBelow, LOCK, userOverride } from '../project/layout.js';
import { copiesOf } from '../project/lock/copies.js';
import { renamesBetween } from '../project/lock/pair-skills.js';
import { locate } from '../project/place.js';
import { recordsIn } from '../project/records.js';
import type { Snapshot } from '../project/snapshot.js';
import { SourcePool } from '../sources/source-pool.js';
import { skillFilesFor } from '../targets/skill-files.js';
import { startDerivation } from './derive-edits.js';
import { isInstalledByBmad, readSkillState, type SkillState } from './read-skill-state.js';

/** What someone wants changed in one layer of one skill. */
export interface OverrideEdit {
  /** The draft that `after` was made from, if it is not the one that was handed in. */
  before?: OverrideDraft;
  after: OverrideDraft;
  /** Overlays to write. */
  overlays?: Overlay[];
  /** The installed files whose hand edits the override now holds. */
  reset?: string[];
  leftOut?: string[];
}

export interface EditContext {
  snapshot: Snapshot;
  state(): Promise<SkillState>;
}

/** It is called again if a file changes before the result is written. */
export type Edit = (draft: OverrideDraft, context: EditContext) => OverrideEdit | Promise<OverrideEdit>;

/** The files of an override as they are to be, by absolute path, and what follows from them. */
export interface OverrideWrites {
  /** One skill, or those that a shared override applies to. */
  skills: string[];
  files: Map<string, Content>;
  /** Whether the skill's installed copies change with them. */
  isRendered: boolean;
  reset: string[];
}

export interface PlannedWrites {
  plan: Plan;
  /** Set when the skill is installed anew, which brings the rest of the install up to its lock too. */
  install?: PlannedInstall;
}

export interface PlannedOverride extends PlannedWrites, Required<OverrideEdit> {
  review: DraftReview;
  writes: OverrideWrites;
}

/** As UTF-8, which every resolver reads, with the line ends that the file has. */
function savedForm(snapshot: Snapshot, { location, own: { layer, file, text } }: OverrideDraft): Content {
  const refuseGuess: Warn = ({ file: guessed, line }) => {
    const message = 'this file is not UTF-8, and writing it would garble its letters';
    throw new BmadError({
      code: 'not-utf8',
      file: guessed,
      line,
      message,
      hint: 'Nothing was written. Save it as UTF-8, and run again.',
    });
  };
  const read =
    layer === 'user' && !location.patterns && !snapshot.bytes(file)
      ? snapshot.personalFile(userOverride(location.name))
      : file;
  snapshot.text(read, refuseGuess);
  const usesCrlf = /\r\0?\n/.test(snapshot.bytes(read)?.toString('latin1') ?? '');
  return textContent(usesCrlf ? text.replaceAll('\n', '\r\n') : text);
}

/** An install writes this line for the project's own `custom/`. A package's folder has nothing else that would. */
function ignoreLine(snapshot: Snapshot, { own }: OverrideDraft): [string, Content][] {
  const [file, line] = [path.join(own.file, '..', '.gitignore'), '*.user.toml'];
  const text = snapshot.text(file, ignoreWarnings);
  if (own.layer === 'user' && own.sharedWith && text === undefined)
    return [[file, textContent(IGNORES_PERSONAL_SHARED)]];
  if (own.layer !== 'user' || !own.package || text?.split('\n').includes(line)) return [];
  return [[file, textContent(`${text ? `${text.trimEnd()}\n` : ''}${line}\n`)]];
}

/** An item that does not fit is a mistake like any other, and is never written. */
function refuseStranded(
  snapshot: Snapshot,
  { before, after, overlays }: Required<OverrideEdit>,
  state: SkillState,
  isUpdate: boolean,
): void {
  const { source, skillFolders } = state;
  const builds = new Map(skillFolders.toReversed().map((one) => [skillFilesFor(source, one), one]));
  for (const folder of [...builds.values()].reverse()) {
    const start = startDerivation(snapshot, before, state, folder);
    const known = new Set(lostIn(renderDerivation(start)).map(({ item }) => itemDigest(item)));
    const lost = lostIn(renderDerivation({ ...start, own: after.own, overlays: [...start.overlays, ...overlays] }));
    // A layer may write over the text of a lower one, and is told. A shared item need not fit every skill.
    const fresh = lost.find(
      ({ state: how, item, by }) =>
        !known.has(itemDigest(item)) && (item.file === after.own.file || (how === 'stranded' && (!item.shared || by))),
    );
    if (!fresh) continue;
    const hasBuilds =
      new Set(skillFolders.map((one) => skillFilesFor(source, one).get(fresh.item.path)?.hash)).size > 1;
    const next = hasBuilds
      ? 'The source has a build for each tool, and an override must fit them all. Change text that they share, or a whole section.'
      : fresh.by
        ? `${nextStep(source.name, fresh)}.`
        : isUpdate
          ? ''
          : 'For text that only a newer version has, add --update.';
    const { code, message, hint } = describeStranded(source.name, fresh, `Nothing was written. ${next}`.trim());
    const what = hasBuilds ? `the build of ${source.name} for ${folder}` : source.name;
    throw new BmadError({ code, message: fresh.by ? message : `this does not fit ${what}: ${fresh.cause}`, hint });
  }
}

/** Whether a shared item fits is known only once all skills are rendered. */
function refuseStrandedShared(file: string, { install }: PlannedWrites): void {
  const problems = [...(install?.modules.flatMap(({ held }) => held ?? []) ?? []), ...(install?.errors ?? [])];
  const own = problems.find((problem) => problem.file === file);
  const hint = 'Nothing was written. A skill must have the text once and as whole words, or the heading once.';
  if (own) throw new BmadError({ code: own.code, message: own.message, hint });
}

const matchesNothing = (typed: string): Diagnostic => ({
  code: 'pattern-matches-nothing',
  message: `"${typed}" matches no installed skill`,
  hint: 'The override waits for one. `bmad list` shows the skills and their modules.',
});

/** The files that an edit writes, by absolute path. */
export function filesOfEdit(snapshot: Snapshot, { before, after, overlays = [] }: OverrideEdit): Map<string, Content> {
  const files = new Map(overlays.map(({ file, content }) => [file, content]));
  if (after.own.text === before?.own.text) return files;
  return new Map([...files, [after.own.file, savedForm(snapshot, after)], ...ignoreLine(snapshot, after)]);
}

export function assumeWritten(snapshot: Snapshot, files: ReadonlyMap<string, Content>): Snapshot {
  const bytes = new Map([...files].map(([file, content]) => [file, content.bytes ?? Buffer.from(content.text ?? '')]));
  const runnable = [...files].flatMap(([file, { executable }]) => (executable ? file : []));
  return assumeFiles(snapshot, bytes, runnable);
}

/** So that values are checked against the defaults that an update brings. */
function withDefaultsOf({ source }: SkillState, location: SkillLocation, snapshot: Snapshot): Snapshot {
  const content = source.files.get('customize.toml');
  const text = content && exactText(content);
  return text === undefined
    ? snapshot
    : assumeWritten(snapshot, new Map([[emptyDefaults(location).file, textContent(text)]]));
}

/** Plans those of the files that belong to this place, and the installed copies that follow from all of them. */
export async function planWrites(
  snapshot: Snapshot,
  { skills, files, isRendered, reset }: OverrideWrites,
  listener: Listener,
  pool = new SourcePool(snapshot.place, listener),
  update?: Request,
): Promise<PlannedWrites> {
  const { place } = snapshot;
  const wanted: Wanted = new Map();
  for (const [file, content] of files) {
    if (isInside(homeCustom(), file) !== place.global) continue;
    const name = relativePath(place.root, isInside(place.root, file) ? file : realPath(file));
    wanted.set(name, { kind: 'merged', content });
  }
  const own = planFiles(snapshot, wanted, {}, {}, listener.warn);
  if (!update && (!(isRendered || reset.length) || !isInstalledByBmad(snapshot, ...skills))) return { plan: own };

  const request = { needsInstall: true, reset, ...update };
  const install = await planInstall(request, pool, assumeWritten(snapshot, files), wanted);
  if (isRendered || update) return { plan: install.plan, install };
  // Only the skill's defaults are put back, so nothing else that is due has to come along.
  const changes = install.plan.changes.filter(({ name }) => wanted.has(name) || reset.includes(name));
  return { plan: { ...own, changes } };
}

/** An update has to go on past an edit that it cannot merge. Someone who is writing an override can keep both. */
function refuseToDisplaceEdits({ place }: Snapshot, skill: string, { plan, install }: PlannedWrites): void {
  const isOfSkill = (name: string) => install && copiesOf(install.lock, skill).some((copy) => isBelow(copy.name, name));
  const displaced = plan.changes.find(({ name, unmerged }) => unmerged && isOfSkill(name));
  if (!displaced) return;
  throw new BmadError({
    code: 'edit-in-the-way',
    file: locate(place, displaced.name),
    line: displaced.unmerged?.line,
    message: 'this file has a hand edit that the override cannot be merged with',
    hint: `Nothing was written. Run \`bmad customize ${skill} --from-edits\` first, which makes the edit an override too.`,
  });
}

/** Personal files still have the names of the last install, so this one may hold the text of another skill. */
function refusePendingRename(snapshot: Snapshot, skill: string): void {
  const { lock, receipt } = recordsIn(snapshot, ignoreWarnings);
  const rename = renamesBetween(receipt, lock).find(({ from, to }) => from === skill || to === skill);
  if (!rename) return;
  throw new BmadError({
    code: 'rename-pending',
    file: locate(snapshot.place, LOCK),
    message: `${rename.from} is now called ${rename.to}, and this checkout has not followed that yet`,
    hint: 'Nothing was written. Run `bmad install` first, which moves your own overrides along.',
  });
}

/**
 * Opens one layer of a skill, has it edited, checks the result and plans its saving. It writes nothing.
 * With `update`, all that is done for the version which that request installs.
 */
export async function planOverride(
  snapshot: Snapshot,
  location: SkillLocation,
  layer: EditableLayer,
  edit: Edit,
  listener: Listener,
  update?: { request: Request; pool: SourcePool },
): Promise<PlannedOverride> {
  refusePendingRename(snapshot, location.name);
  const pool = update?.pool ?? new SourcePool(snapshot.place, listener);
  let reading: Promise<SkillState> | undefined;
  const state = () => {
    reading ??= readSkillState(snapshot, location.name, pool, update?.request);
    return reading;
  };
  const { patterns } = location;
  const opened = patterns
    ? openSharedDraft(snapshot, location, patterns, layer, listener.warn)
    : openDraft(update ? withDefaultsOf(await state(), location, snapshot) : snapshot, location, layer, listener.warn);
  const edited = { before: opened, overlays: [], reset: [], leftOut: [], ...(await edit(opened, { snapshot, state })) };
  const { before, after, overlays, reset } = edited;
  const review = await reviewDraft(before, after);

  const isRendered = overlays.length > 0 || !sameValue(before.own.table.get('skill'), after.own.table.get('skill'));
  // A home override serves every project, so the skill need not be installed in this one.
  if (isRendered && !patterns && (layer !== 'home' || isInstalledByBmad(snapshot, location.name)))
    refuseStranded(snapshot, edited, await state(), update !== undefined);
  const files = filesOfEdit(snapshot, edited);
  const skills = patterns ? skillsMatching(location.projectRoot, patterns) : [location.name];
  if (!skills.length) listener.warn(matchesNothing(location.name));
  const writes = { skills, files, isRendered, reset };
  const planned = await planWrites(snapshot, writes, listener, pool, update?.request);
  if (patterns) refuseStrandedShared(after.own.file, planned);
  for (const skill of skills) refuseToDisplaceEdits(snapshot, skill, planned);
  return { ...edited, review, writes, ...planned };
}
