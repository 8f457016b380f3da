import type { Diagnostic } from '../../files/errors.js';
import { LOCK } from '../../project/layout.js';
import { copiesOf, kindOf } from '../../project/lock/copies.js';
import type { OverrideRecord } from '../../project/lock/override-record.js';
import { isPageKind } from '../../project/lock/plugin-record.js';
import { locate, type Place } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import type { Snapshot } from '../../project/snapshot.js';
import { isPersonalLayer } from '../layers/layers.js';
import { overrideFilesIn } from '../layers/snapshot-layers.js';
import { fittingNowhere, onRecord, type SharedUse } from '../skill/account.js';
import { describeItem, describeStranded, nextStep } from '../skill/describe-items.js';
import { askGitAboutCopies, type GitAnswer, goesInLocalFile, personalCopies } from '../skill/personal-copies.js';
import { itemsOf, readSkillLayers } from '../skill/read-skill-layers.js';
import { itemDigest, type OverrideItem, overrideDigest } from '../skill/skill-override.js';

/** A skill's overrides, held against what the last run put on record. It compares digests, and needs no source. */
export interface AppliedState {
  findings: Diagnostic[];
  /** The items that are not in the installed copies, each with the cause in a word or two. */
  missing: Map<OverrideItem, string>;
  uses: SharedUse[];
}

function lossOnRecord(skill: string, { item, record }: SharedUse, all: OverrideItem[]): Diagnostic | undefined {
  const { state, hash } = onRecord(record, item);
  if (state !== 'stranded' && state !== 'covered') return undefined;
  const by = all.find((other) => itemDigest(other) === hash);
  const next = `${nextStep(skill, { state, item, by })}.`;
  if (state === 'covered') {
    const cause = `its text in ${item.path} is ${by ? 'written over' : 'out of place'}`;
    return describeStranded(skill, { state, item, by, cause }, next);
  }
  const cause = `the skill is installed without ${describeItem(item)}`;
  return describeStranded(skill, { item, by, cause }, `${next} \`bmad install\` shows the nearest text.`);
}

/** A module's, a baseline's and the home folder's overrides serve many projects, and a shared one many skills. */
function notInstalled(skill: string, items: OverrideItem[]): Diagnostic[] {
  const item = items.find(({ layer, shared }) => !shared && (layer === 'team' || layer === 'user'));
  const message = `bmad did not install the files of ${skill} in this project, so it cannot apply this override`;
  const hint = 'Install the skill with `bmad add`.';
  return item ? [{ code: 'override-not-applied', file: item.file, line: item.line, message, hint }] : [];
}

function readInstalled(snapshot: Snapshot, { lock }: Records, skill: string) {
  const module = lock?.skillFolders.length ? lock.modules.find(({ skills }) => skills.includes(skill)) : undefined;
  const kind = kindOf(module ?? {}, skill);
  const view = { module: module?.code, hasNoText: kind !== 'skill' && !isPageKind(kind) };
  return { skill, module, read: readSkillLayers(snapshot, skill, overrideFilesIn(snapshot, skill, view)) };
}

export function appliedStates(snapshot: Snapshot, records: Records, skills: readonly string[]): AppliedState[] {
  const { user } = records;
  const isOwn = (skill: string) => user?.modules.some((module) => module.skills.includes(skill));
  const [teams, own] = [skills.filter((skill) => !isOwn(skill)), skills.filter(isOwn)];
  // Git ignores a skill of the user layer through a file in its folder, which comes back with the rest.
  return [...statesIn(snapshot, records, teams), ...statesIn(snapshot, { lock: user, receipt: user }, own, true)];
}

function statesIn(snapshot: Snapshot, records: Records, skills: string[], isIgnored?: boolean): AppliedState[] {
  const { place } = snapshot;
  const all = skills.map((skill) => readInstalled(snapshot, records, skill));
  const { lock } = records;
  const git = askGitAboutCopies(
    place,
    all.map(({ skill, read }) => ({
      items: itemsOf(read, isPersonalLayer),
      copies: () => (lock ? copiesOf(lock, skill) : []),
    })),
    isIgnored,
  );
  return all.map((one) => appliedState(place, records, one, git));
}

function appliedState(
  place: Place,
  { lock, receipt }: Records,
  { skill, module, read }: ReturnType<typeof readInstalled>,
  git: GitAnswer,
): AppliedState {
  if (read.unreadable.length)
    return { findings: read.unreadable.map(({ problem }) => problem), missing: new Map(), uses: [] };
  const [all, team] = [itemsOf(read), itemsOf(read, (layer) => place.global || !isPersonalLayer(layer))];
  if (!lock || !module) {
    // A removed skill may come back.
    const findings = lock?.exclude.includes(skill) ? [] : notInstalled(skill, all);
    return { findings, missing: new Map(all.map((item) => [item, 'bmad did not install this skill'])), uses: [] };
  }

  const copies = personalCopies(place, skill, all, copiesOf(lock, skill), git);
  const [record, personal] = [module.overrides?.[skill], receipt?.personal?.[skill]];
  const modes = [...(copies?.modes.values() ?? [])];
  const isTeamDue = overrideDigest(team) !== record?.digest;
  const isPersonalDue =
    copies?.digest !== personal?.digest &&
    (modes.some((mode) => mode !== 'none') || Object.keys(personal?.files ?? {}).length > 0);
  const due = {
    code: 'override-not-applied',
    file: (isTeamDue ? team : all.filter(isPersonalLayer)).at(-1)?.file ?? locate(place, LOCK),
    message: `the installed copies of ${skill} are behind its overrides`,
    hint: 'Run `bmad install`.',
  };
  const findings = [...(isTeamDue || isPersonalDue ? [due] : []), ...(copies?.warning ? [copies.warning] : [])];

  // An item of the team's has two outcomes where there are personal ones: in the team's copy, and in this person's.
  const usesIn = (items: OverrideItem[], record: OverrideRecord | undefined) => items.map((item) => ({ item, record }));
  const missing = new Map<OverrideItem, string>();
  const reported = new Set<string>();
  for (const use of [...usesIn(team, record), ...usesIn(personal ? all : [], personal)]) {
    const [loss, { state }] = [lossOnRecord(skill, use, all), onRecord(use.record, use.item)];
    if (loss || state === 'unfit') missing.set(use.item, loss ? (state as string) : 'does not fit this skill');
    if (!loss || reported.has(JSON.stringify([loss.file, itemDigest(use.item)]))) continue;
    reported.add(JSON.stringify([loss.file, itemDigest(use.item)]));
    findings.push(loss);
  }
  const reachesCopy = (item: OverrideItem) =>
    modes.includes('applied') || (modes.includes('local') && goesInLocalFile(item));
  for (const item of copies ? all.filter(isPersonalLayer) : [])
    if (!reachesCopy(item)) missing.set(item, 'git does not ignore the copies');
  return { findings, missing, uses: [...usesIn(team, record), ...usesIn(all.filter(isPersonalLayer), personal)] };
}

/** Whether the installed copies of these skills hold what their overrides say now. */
export function checkApplied(snapshot: Snapshot, records: Records, skills: readonly string[]): Diagnostic[] {
  const states = appliedStates(snapshot, records, skills);
  const nowhere = fittingNowhere(states.flatMap(({ uses }) => uses)).map(({ problem }) => problem);
  // A shared file that cannot be read is met at each skill.
  const findings = [...states.flatMap((state) => state.findings), ...nowhere];
  return [...new Map(findings.map((finding) => [JSON.stringify(finding), finding])).values()];
}
