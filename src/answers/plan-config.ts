import { type Wanted, wantText } from '../change/wanted.js';
import type { Diagnostic, Warn } from '../files/errors.js';
import { formatTomlValue } from '../files/formats/edit-toml.js';
import { sameValue, type Table, tableAt, valueAt } from '../files/values.js';
import type { DeclaredModule, Definition } from '../modules/module.js';
import { sectionPath } from '../overrides/config/read-config.js';
import type { LayerFile } from '../overrides/layers/layers.js';
import { mergeLayers } from '../overrides/layers/merge.js';
import { BACKUPS, moduleView, TEAM_ANSWERS, TEAM_VIEW, USER_ANSWERS, userOverride } from '../project/layout.js';
import type { LockedModule, ViewHashes } from '../project/lock/lock.js';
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
import { viewReader } from './view-files.js';
import { fingerprint, viewsOf } from './views.js';
import { hashesOfViews, wantViewRecord, wantViews } from './want-views.js';
import { type IsDefault, workOutAnswers } from './work-out-answers.js';
import { writeRoster } from './write-roster.js';

export interface ConfigInput {
  modules: readonly DeclaredModule[];
  /** Modules on record. What they had and `modules` lacks is cleared away. */
  recorded: readonly LockedModule[];
  teamView?: ViewHashes;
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
  teamView: ViewHashes;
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

/**
 * Whether an answer is the default that its question had. Few runs drop a question, so the former definitions are read
 * only then. After a pull they are gone from the disk, and `filledIn` still knows the personal answers that nobody chose.
 */
function formerDefaults(
  answers: Answers,
  { modules, recorded, formerDefinition }: ConfigInput,
  root: string,
  filledIn: Record<string, string> = {},
): IsDefault {
  let isDefault: IsDefault | undefined;
  return (side, code, key) => {
    if (
      side === 'user' &&
      filledIn[`${code}.${key}`] === fingerprint(valueAt(answers.user, [...sectionPath(code), key]))
    )
      return true;
    const definitions = () => {
      const all = [...modules.map(({ definition }) => definition), ...recorded.map(formerDefinition)];
      return [...new Map(all.map((definition) => [definition.code, definition])).values()];
    };
    isDefault ??= workOutAnswers(answers, definitions(), root).isDefault;
    return isDefault(side, code, key);
  };
}

/** A short hash of each personal answer that is just its default. */
function filledInAnswers(
  answers: Answers,
  questions: readonly Question[],
  isDefault: IsDefault,
): Record<string, string> {
  const filled = questions.filter(
    ({ module, variable: { key } }) =>
      tableAt(answers.user, sectionPath(module)).has(key) && isDefault('user', module, key),
  );
  return Object.fromEntries(
    filled.map(({ module, variable, value }) => [`${module}.${variable.key}`, fingerprint(value)]),
  );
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
  const viewHashes = { ...viewRecord, ...input.teamView };
  const context: ViewContext = {
    definitions,
    viewHashes,
    readView: viewReader(snapshot, warn),
    takeover,
  };

  const edits = findViewEdits(answers, context);
  for (const { side, module, key, value } of edits) if (side) answers.section(side, module).set(key, value);
  takeover?.mendAnswers(answers);
  const lost = clearDroppedAnswers(
    answers,
    definitions,
    recorded,
    formerDefaults(answers, input, place.root, viewRecord[USER_ANSWERS]),
  );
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
  const { isDefault } = workOutAnswers(answers, definitions, place.root);
  const filledIn = filledInAnswers(answers, questions, isDefault);
  const stored = bmod.stored((code, key) => isDefault('user', code, key));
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
  wantViews(
    wanted,
    views,
    context,
    [...gone, ...unconfigured.filter((code) => Object.hasOwn(viewHashes, code))],
    saved,
  );
  // A git-ignored view outlives a switch to a branch without its module. Its record stays until an install removes it.
  const lingering = Object.entries(viewRecord).filter(
    ([name]) => name !== USER_ANSWERS && !wanted.has(name) && snapshot.look(locate(place, name)),
  );
  const ownViews = hashesOfViews(views.filter(({ file }) => file !== TEAM_VIEW));
  const others = Object.fromEntries(lingering.filter(([name]) => !Object.hasOwn(ownViews, name)));
  wantViewRecord(wanted, modules.length ? { ...ownViews, ...others, [USER_ANSWERS]: filledIn } : {});
  const teamView = hashesOfViews(views.filter(({ file }) => file === TEAM_VIEW));
  return { wanted, values: answers.values(), questions, teamView, agents: roster.records, notes };
}
