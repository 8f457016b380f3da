import { type Table, tableAt, type Value, valueAt, valueText } from '../files/values.js';
import type { Definition } from '../modules/module.js';
import { sectionPath } from '../overrides/config/read-config.js';
import { TEAM_ANSWERS, TEAM_VIEW, USER_ANSWERS, USER_VIEW } from '../project/layout.js';
import type { ViewHashes } from '../project/lock/lock.js';
import type { Answers } from './read-answer-files.js';
import { type ViewFile, valuesIn } from './view-files.js';
import { fingerprint, isPersonalVariable, SECTION_FACTS, type View, viewId, viewsOf } from './views.js';

export interface ViewEdit {
  file: string;
  module: string;
  key: string;
  value: Value;
  /** The answer file that takes it. With none the TOML wins, and the view is saved. */
  side?: 'team' | 'user';
}

/** A project whose views and answer files bmad-method wrote. */
export interface OldAnswers {
  /** Whether the file is still as bmad-method wrote it. */
  isUntouched(name: string): boolean;
  /** Runs after the edits of the views have gone in. */
  mendAnswers(answers: Answers): void;
}

export interface ViewContext {
  definitions: readonly Definition[];
  viewHashes: ViewHashes;
  readView(name: string): ViewFile | undefined;
  takeover?: OldAnswers;
}

function ownerOf(
  { file, code }: View,
  key: string,
  values: Table,
  codes: string[],
  { definitions }: ViewContext,
): string {
  if (file === TEAM_VIEW) return code as string;
  const has = (owner: string) => tableAt(values, sectionPath(owner)).has(key);
  const declares = (owner: string) =>
    definitions.some((d) => d.code === owner && d.variables.some((variable) => variable.key === key));
  const owners = code ? [code, 'core'] : codes;
  const sharesCore = code && !has(code) && declares('core');
  return (sharesCore ? 'core' : (owners.find(has) ?? owners.find(declares))) ?? code ?? 'core';
}

/**
 * Compares each view, key by key, with how it was last written. So a value that only lags behind the TOML, as after
 * a pull, is no edit. A view with no record can only add what the TOML lacks.
 */
export function findViewEdits(
  answers: Answers,
  context: ViewContext,
  views = viewsOf(answers, context.definitions),
): ViewEdit[] {
  const { definitions, viewHashes, readView, takeover } = context;
  const values = answers.values();
  const codes = ['core', ...definitions.map(({ code }) => code), ...answers.codes()];
  const edits: ViewEdit[] = [];
  for (const view of views) {
    const { file } = view;
    const written = Object.hasOwn(viewHashes, viewId(view))
      ? new Map(Object.entries(viewHashes[viewId(view)] ?? {}))
      : undefined;
    for (const [key, value] of valuesIn(readView(file), view)) {
      const shown = view.values.get(key);
      if ([written?.get(key), fingerprint(shown)].includes(fingerprint(value))) continue;
      const module = ownerOf(view, key, values, codes, context);
      const answer = [answers.user, answers.team]
        .map((table) => valueAt(table, [...sectionPath(module), key]))
        .find((v) => v !== undefined);
      if (!written && answer !== undefined && valueText(answer) === valueText(value)) continue;
      const isFact = file === TEAM_VIEW && module !== 'core' && SECTION_FACTS.includes(key) && answer === undefined;
      if (isFact && !written) continue;
      if (answer !== undefined && takeover?.isUntouched(file)) continue;

      const isOwn = tableAt(answers.user, sectionPath(module)).has(key);
      const isAsWritten =
        takeover && (answer === undefined || takeover.isUntouched(isOwn ? USER_ANSWERS : TEAM_ANSWERS));
      const tomlMoved = written ? (written.get(key) ?? '') !== fingerprint(shown) : shown !== undefined && !isAsWritten;
      const rival = edits.find((edit) => edit.side && edit.module === module && edit.key === key);
      if (rival && fingerprint(rival.value) === fingerprint(value)) continue;
      const isDeclared = definitions.some(
        (d) => d.code === module && d.variables.some((variable) => variable.key === key),
      );
      // A key that someone adds to a git-ignored file may be private, so it stays out of git.
      const isPrivate = answer === undefined && !isDeclared && !takeover && !answers.committedViews;
      const personal =
        isPersonalVariable(definitions, module, key) ||
        file === USER_VIEW ||
        (file !== TEAM_VIEW && ((isOwn && !answers.committedViews) || isPrivate));
      // A section that another script wrote is dropped whole, apart from the answers to questions that still exist.
      const isLeftover = !written && file === TEAM_VIEW && module !== 'core' && !isDeclared;
      edits.push({
        file,
        module,
        key,
        value,
        side: isFact || isLeftover || tomlMoved || rival ? undefined : personal ? 'user' : 'team',
      });
    }
  }
  return edits;
}
