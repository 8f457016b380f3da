import { type Wanted, wantText } from '../change/wanted.js';
import type { LayerFile } from '../config/layers.js';
import { mergeLayers } from '../config/merge.js';
import { sectionPath } from '../config/read-config.js';
import type { Diagnostic, Warn } from '../files/errors.js';
import { formatTomlValue } from '../files/formats/edit-toml.js';
import { isTable, sameValue, type Table, tableAt, valueAt } from '../files/values.js';
import type { DeclaredModule, Definition } from '../modules/module.js';
import { FORMATS, formatRecord } from '../project/formats.js';
import {
  BACKUPS,
  moduleView,
  TEAM_ANSWERS,
  TEAM_VIEW,
  USER_ANSWERS,
  USER_VIEW,
  userOverride,
  VIEW_RECORD,
} from '../project/layout.js';
import type { Baselines, LockedModule } from '../project/lock.js';
import { locate, type Place } from '../project/place.js';
import { readViewRecord } from '../project/records.js';
import type { Snapshot } from '../project/snapshot.js';
import { findViewEdits, type OldAnswers, type ViewContext, type ViewEdit } from './adopt-view-edits.js';
import type { Answer } from './answer.js';
import { openBmodAnswers } from './bmod-answers.js';
import { clearDroppedAnswers } from './clear-answers.js';
import { fillAnswers, type Question } from './fill-answers.js';
import { formatAnswers } from './format-answers.js';
import { noteChangedAnswers, noteLostAnswers } from './note-answers.js';
import { type Answers, readAnswers } from './read-answer-files.js';
import { formatView, valuesIn, viewReader } from './view-files.js';
import { baselineOf, fingerprint, type View, viewId, viewsOf } from './views.js';
import { type IsDefault, workOutAnswers } from './work-out-answers.js';
import { writeRoster } from './write-roster.js';

export interface ConfigInput {
  modules: readonly DeclaredModule[];
  /** Modules on record. What they had and `modules` lacks is cleared away. */
  recorded: readonly LockedModule[];
  teamView?: Baselines;
  /** The codes of the modules that are only a source's skills, with no module.yaml. */
  derived?: readonly string[];
  given?: readonly Answer[];
  /** The files that may hold overrides of the configuration, lowest first. */
  layers: readonly LayerFile[];
  /** A module on record as it was installed, which says what its defaults were. */
  formerDefinition(module: LockedModule): Definition;
  takeover?: OldAnswers;
  /** Changes whether the modules' views go into git. */
  commitViews?: boolean;
}

export interface ConfigPlan {
  wanted: Wanted;
  /** The whole configuration, as it will be. */
  values: Table;
  questions: Question[];
  teamView: Baselines;
  agents: Map<string, Record<string, string>>;
  notes: Diagnostic[];
}

function describeEdit(place: Place, { file, module, key, value, side }: ViewEdit, isKept: boolean): Diagnostic {
  const edit = `${module}.${key} = ${formatTomlValue(value)}`;
  if (isKept) {
    const message = `your edit ${edit} becomes an answer in ${side === 'team' ? TEAM_ANSWERS : USER_ANSWERS}`;
    return { code: 'view-edit-adopted', file: locate(place, file), message };
  }
  const message = `${edit} gives way to ${side ? 'the change of its module or answer' : 'the value that it is generated from'}`;
  return {
    code: 'view-edit-lost',
    file: locate(place, file),
    message,
    hint: `The view is saved under ${BACKUPS}/.`,
  };
}

function warnIfMasked(
  answers: Answers,
  { module, key, side }: Pick<ViewEdit, 'module' | 'key' | 'side'>,
  warn: Warn,
): void {
  const keys = [...sectionPath(module), key];
  const own = side === 'team' && answers.userFile ? [{ file: answers.userFile.file, table: answers.user }] : [];
  const mask = [...own, ...answers.overrides].findLast(({ table }) => valueAt(table, keys) !== undefined);
  const [set, masking] = [
    valueAt(answers[side ?? 'user'], keys) ?? valueAt(answers.team, keys),
    valueAt(mask?.table, keys),
  ];
  if (masking === undefined || sameValue(masking, set)) return;
  const message = `this file sets ${module}.${key} to ${formatTomlValue(masking)}, which masks the new answer`;
  warn({ code: 'answer-masked', file: mask?.file, message, hint: 'Change or remove it there.' });
}

/** The team view is shared: only the root values and the sections of our modules are ours. */
function teamViewValues(views: View[], context: ViewContext, gone: string[]): Table | undefined {
  const present = context.readView(TEAM_VIEW);
  const parts = views.filter(({ file }) => file === TEAM_VIEW);
  const ours: Table = new Map(
    parts.flatMap(({ code, values }) => (code === 'core' ? [...values] : [[code as string, values]])),
  );
  const foreign = [...(present?.values ?? [])].filter(([key]) => !ours.has(key) && !gone.includes(key));
  const sections = foreign.filter(([, value]) => isTable(value));
  const keepsRoot = !parts.some(({ code }) => code === 'core') && (sections.length > 0 || !gone.includes('core'));
  const values = keepsRoot ? new Map([...foreign, ...ours]) : new Map([...ours, ...sections]);
  return values.size ? values : undefined;
}

/** Whether a view that is about to go holds a value that we did not write. */
function holdsEdit(view: View, { baselines, readView }: ViewContext): boolean {
  return [...valuesIn(readView(view.file), view)].some(
    ([key, value]) => baselines[viewId(view)]?.[key] !== fingerprint(value),
  );
}

function wantViews(wanted: Wanted, views: View[], context: ViewContext, gone: string[], saved: Set<string>): void {
  const teamValues = teamViewValues(views, context, gone);
  const contents = new Map<string, Table | undefined>([[TEAM_VIEW, teamValues]]);
  const going = gone.flatMap((code) => [
    ...(code === 'core' && teamValues ? [] : [{ file: TEAM_VIEW, code }]),
    { file: moduleView(code), code },
    // Modules that registered themselves read their personal values from this one.
    ...(code === 'core' && !teamValues ? [{ file: USER_VIEW }] : []),
  ]);
  for (const view of going.filter(({ file }) => file === TEAM_VIEW || !views.some((other) => other.file === file))) {
    if (view.file !== TEAM_VIEW) contents.set(view.file, undefined);
    if (holdsEdit({ ...view, values: new Map() }, context)) saved.add(view.file);
  }
  for (const { file, values } of views) if (file !== TEAM_VIEW) contents.set(file, values);
  for (const [name, values] of contents) {
    const change = formatView(context.readView(name), values);
    wantText(wanted, name, { ...change, backup: change.backup || saved.has(name) });
  }
}

export function baselinesOf(views: readonly View[]): Baselines {
  return Object.fromEntries(views.map((view) => [viewId(view), baselineOf(view)]));
}

export function wantViewRecord(wanted: Wanted, views: Baselines): void {
  const to = Object.keys(views).length ? formatRecord({ format: FORMATS.views, views }) : undefined;
  // The planner compares it with the disk.
  wantText(wanted, VIEW_RECORD, { from: '', to });
}

/** Few runs drop a question, so the former definitions are read only when the first one is dropped. */
function formerDefaults(answers: Answers, { recorded, formerDefinition }: ConfigInput, root: string): IsDefault {
  let isDefault: IsDefault | undefined;
  return (side, code, key) => {
    const definitions = () =>
      [...new Map(recorded.map((module) => [module.code, module])).values()].map(formerDefinition);
    isDefault ??= workOutAnswers(answers, definitions(), root).isDefault;
    return isDefault(side, code, key);
  };
}

/** The installed definitions of the modules that go, or that lose a question. */
function droppingDefinitions(definitions: Definition[], { recorded, formerDefinition }: ConfigInput): Definition[] {
  const isAsked = (code: string, key: string) =>
    definitions.some((definition) => definition.code === code && definition.variables.some((one) => one.key === key));
  return recorded.filter(({ code, variables }) => variables.some((key) => !isAsked(code, key))).map(formerDefinition);
}

/**
 * Plain skills have nothing to configure. They get no table in the answers and no section in the team view, so two
 * branches that each add some do not conflict there.
 */
function unconfiguredCodes(
  answers: Answers,
  definitions: readonly Definition[],
  { derived = [] }: ConfigInput,
): string[] {
  const values = answers.teamValues();
  const isEmpty = (code: string) => derived.includes(code) && !tableAt(values, sectionPath(code)).size;
  return definitions.flatMap(({ code, variables }) => (!variables.length && isEmpty(code) ? code : []));
}

/** Works out the answer files and their views from what they hold now. It writes nothing. */
export function planConfig(snapshot: Snapshot, input: ConfigInput, warn: Warn): ConfigPlan {
  const { place } = snapshot;
  const { modules, recorded, given = [], takeover } = input;
  const definitions = modules.map(({ definition }) => definition);
  const codes = definitions.map(({ code }) => code);
  const answers = readAnswers(snapshot, input.layers, warn, input.commitViews);
  const bmod = openBmodAnswers(answers, definitions, droppingDefinitions(definitions, input));
  const viewRecord = readViewRecord(snapshot, warn);
  const baselines = { ...viewRecord, ...input.teamView };
  const context: ViewContext = {
    definitions,
    baselines,
    readView: viewReader(snapshot, warn),
    takeover,
  };

  const edits = findViewEdits(answers, context);
  for (const { side, module, key, value } of edits) if (side) answers.section(side, module).set(key, value);
  takeover?.mendAnswers(answers);
  const lost = clearDroppedAnswers(answers, definitions, recorded, formerDefaults(answers, input, place.root));
  const saved = new Set<string>(lost.length ? [TEAM_ANSWERS] : []);
  const before = structuredClone(mergeLayers([{ table: answers.team }, { table: answers.user }]));
  const questions = fillAnswers(answers, definitions, given, place.root);
  const roster = writeRoster(answers, modules, recorded);
  if (roster.losesEdit) saved.add(TEAM_ANSWERS);

  // Early releases of bmad-method have no answer files: their views are all there is, and are saved.
  const onlyViews = takeover !== undefined && !answers.teamFile;
  for (const code of onlyViews ? codes : []) saved.add(moduleView(code));

  const notes = edits.flatMap((edit) => {
    const isKept =
      edit.side !== undefined &&
      sameValue(valueAt(answers[edit.side], [...sectionPath(edit.module), edit.key]), edit.value);
    if (isKept) warnIfMasked(answers, edit, warn);
    else saved.add(edit.file);
    return onlyViews ? [] : describeEdit(place, edit, isKept);
  });
  for (const answer of given) warnIfMasked(answers, answer, warn);
  notes.push(...noteLostAnswers(snapshot, lost));
  if (given.length) notes.push(...noteChangedAnswers(snapshot, before, questions, given));

  const wanted: Wanted = new Map();
  const stored = bmod.stored((code, key) =>
    workOutAnswers(answers, definitions, place.root).isDefault('user', code, key),
  );
  const unconfigured = unconfiguredCodes(answers, definitions, input);
  for (const code of unconfigured) tableAt(stored.team, ['modules']).delete(code);
  const team = formatAnswers('team', answers.teamFile, stored.team, codes);
  wantText(wanted, TEAM_ANSWERS, { ...team, backup: team.backup || saved.has(TEAM_ANSWERS) });
  const user = formatAnswers('user', answers.userFile, stored.user, codes);
  // A linked worktree follows the main one's personal answers until it is given some of its own.
  const isBorrowed = answers.userFile !== undefined && answers.userFile.file !== locate(place, USER_ANSWERS);
  const hasOwnAnswers = given.length > 0 || edits.some(({ side }) => side === 'user');
  if (!isBorrowed || hasOwnAnswers)
    wantText(wanted, USER_ANSWERS, { ...user, backup: user.backup || saved.has(USER_ANSWERS) });
  const custom = userOverride('config');
  if (snapshot.personalFile(custom) === locate(place, custom) || hasOwnAnswers) wantText(wanted, custom, stored.custom);

  const views = viewsOf(answers, definitions).filter(
    ({ file, code = '' }) => file !== TEAM_VIEW || !unconfigured.includes(code),
  );
  const gone = [...new Set(recorded.map(({ code }) => code))].filter((code) => !codes.includes(code));
  wantViews(wanted, views, context, [...gone, ...unconfigured.filter((code) => Object.hasOwn(baselines, code))], saved);
  // A git-ignored view outlives a switch to a branch without its module. Its baseline stays until an install removes it.
  const lingering = Object.entries(viewRecord).filter(
    ([name]) => !wanted.has(name) && snapshot.look(locate(place, name)),
  );
  const ownViews = baselinesOf(views.filter(({ file }) => file !== TEAM_VIEW));
  const others = Object.fromEntries(lingering.filter(([name]) => !Object.hasOwn(ownViews, name)));
  wantViewRecord(wanted, modules.length ? { ...ownViews, ...others } : {});
  const teamView = baselinesOf(views.filter(({ file }) => file === TEAM_VIEW));
  return { wanted, values: answers.values(), questions, teamView, agents: roster.records, notes };
}
