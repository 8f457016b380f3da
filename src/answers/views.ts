import { sha256 } from '../files/content.js';
import { formatJson } from '../files/formats/format-json.js';
import { fromPlain, type Table, tableAt, toPlain, type Value } from '../files/values.js';
import type { Definition } from '../modules/module.js';
import { ALWAYS_PERSONAL } from '../modules/read-variable.js';
import { flatConfig, sectionPath } from '../overrides/config/read-config.js';
import { moduleView, TEAM_VIEW, USER_VIEW } from '../project/layout.js';
import type { Answers } from './read-answer-files.js';

/** The keys of a section of the team view that describe the module, and are no answers. */
export const SECTION_FACTS = ['name', 'description', 'version'];

/** A flat list of values in a YAML view: a whole file, or one module's part of the team view. */
export interface View {
  file: string;
  /** The module whose values it shows. The personal view shows every module's. */
  code?: string;
  values: Table;
}

/** The key of a view's record, in the lock for the team view and in local state for the others. */
export const viewId = ({ file, code }: Omit<View, 'values'>): string => (file === TEAM_VIEW ? (code as string) : file);

/** A short hash that is the same for a value in TOML and for that value after a trip through YAML. */
export function fingerprint(value: Value | undefined): string {
  return value === undefined ? '' : sha256(formatJson(fromPlain(toPlain(value)))).slice(0, 8);
}

export function hashesOfView({ values }: View): Record<string, string> {
  return Object.fromEntries([...values].map(([key, value]) => [key, fingerprint(value)]));
}

export function isPersonalVariable(definitions: readonly Definition[], code: string, key: string): boolean {
  const variable = definitions
    .find((definition) => definition.code === code)
    ?.variables.find((candidate) => candidate.key === key);
  return variable?.personal ?? ALWAYS_PERSONAL.includes(key);
}

/** What each view should show. The team view has a part for each of `definitions`; the others cover every module. */
export function viewsOf(answers: Answers, definitions: readonly Definition[]): View[] {
  const [values, teamValues] = [answers.values(), answers.teamValues()];
  const codes = [...new Set([...definitions.map(({ code }) => code), ...answers.codes()])];
  const sections = definitions.map(({ code, name, description, version }): View => {
    const facts = code === 'core' ? [] : Object.entries({ name, description, version: version ?? '' });
    const shared = [...tableAt(teamValues, sectionPath(code))].filter(
      ([key]) => !isPersonalVariable(definitions, code, key),
    );
    return { file: TEAM_VIEW, code, values: new Map([...facts, ...shared]) };
  });
  const personal = codes.toReversed().flatMap((code) => {
    const own = answers.personalKeys(code);
    return [
      [...tableAt(values, sectionPath(code))].filter(
        ([key]) => own.includes(key) || isPersonalVariable(definitions, code, key),
      ),
    ];
  });
  // Where two modules have the same key, the earlier one's is shown.
  const shown = new Map([...personal.toReversed().flat(), ...personal.flat()]);
  return [
    ...sections,
    ...(codes.length ? [{ file: USER_VIEW, values: shown }] : []),
    ...codes.map((code) => ({
      file: moduleView(code),
      code,
      values: flatConfig(answers.commitsViews ? teamValues : values, code),
    })),
  ];
}
