import type { HelpRow } from '../catalog/help-row.js';
import { mergeHelpRows, recordRows } from '../catalog/merge-help-rows.js';
import { textContent } from '../files/content.js';
import { ignoreWarnings, type Warn } from '../files/errors.js';
import { readTextIfPresent } from '../files/read-text.js';
import { type Table, valueAt, valueText } from '../files/values.js';
import type { Definition } from '../modules/module.js';
import { toDefinition } from '../modules/read-definition.js';
import { type ConfigPlan, planConfig } from './answers/plan-config.js';
import type { Configurable } from './answers/read-answer-files.js';
import { viewReader } from './answers/view-files.js';
import { TEAM_VIEW } from './answers/views.js';
import { wantHelpRows } from './generate/help-files.js';
import { wantIgnoreFiles } from './generate/ignore-files.js';
import { moduleFolders } from './generate/module-folders.js';
import { FORMAT, formatRecord, type Lock } from './lock.js';
import type { Plan } from './make-plan.js';
import { LOCK, locate, MANIFESTS, type Place } from './place.js';
import { planFiles } from './plan-files.js';
import { readRecords } from './read-records.js';
import {
  type Registration,
  readRegistrations,
  registeredDefinition,
  registrationName,
  teamViewOf,
} from './registrations.js';
import type { Answer } from './request.js';
import { installedDefinition } from './select/installed-definition.js';
import { type Wanted, wantText } from './wanted.js';

/** A module whose skills are in place already. Without `helpRows`, the rows that it has stay. */
export interface Registrant {
  definition: Definition;
  helpRows?: HelpRow[];
}

export interface PlannedAnswers extends Pick<ConfigPlan, 'values' | 'questions' | 'notes'> {
  plan: Plan;
}

export const bareCore = (): Definition =>
  toDefinition({ file: 'core', data: { code: 'core', name: 'Core' } }, ignoreWarnings);

/** The definitions of the modules that a project knows, from what is in `_bmad/`. Core is first. */
export function knownDefinitions(
  place: Place,
  lock: Lock | undefined,
  registrations: readonly Registration[],
): Map<string, Definition> {
  const all = [
    bareCore(),
    ...registrations.map(registeredDefinition),
    ...(lock?.modules ?? []).map((module) => installedDefinition(place, module)),
  ];
  return new Map(all.map((definition) => [definition.code, definition]));
}

/** Claims a module's rows by its record, and by its names too, because another script may have registered it before. */
function wantRows(wanted: Wanted, place: Place, registrants: Registrant[], previous: Registration[], warn: Warn): void {
  const rows = registrants.flatMap(({ helpRows = [] }) => helpRows);
  const sections: Table | undefined = viewReader(place, ignoreWarnings)(TEAM_VIEW)?.values;
  const names = registrants.flatMap(({ definition: { code, name } }) => [
    code,
    name,
    valueText(valueAt(sections, [code, 'name']) ?? code),
  ]);
  const recorded = previous.filter(({ code }) => names.includes(code)).map(({ helpRows }) => helpRows);
  const claims = { recorded, ownLabels: recorded.length ? [] : [...names, ...rows.map(({ module }) => module)] };
  wantHelpRows(wanted, place, rows, claims, warn);
  const name = `${MANIFESTS}/bmad-help.csv`;
  const file = locate(place, name);
  const from = readTextIfPresent(file, warn);
  if (from)
    wantText(wanted, name, {
      from,
      to: mergeHelpRows({ file, text: from }, rows, claims, ignoreWarnings).text ?? from,
    });
}

/**
 * Plans a change of answers, and the registration of modules, with no source at hand. `register`, `init write` and
 * `config set` come through here. A module that the lock has keeps its installed questions and rows.
 */
export function planAnswers(
  place: Place,
  given: readonly Answer[],
  arriving: readonly Registrant[],
  warn: Warn,
): PlannedAnswers {
  const { lock, receipt } = readRecords(place, warn);
  const isLocked = (code: string) => lock?.modules.some((module) => module.code === code) ?? false;
  const previous = readRegistrations(place).filter(({ code }) => !isLocked(code));
  const registrants = arriving.filter(({ definition }) => !isLocked(definition.code));
  const known = knownDefinitions(place, lock, previous);
  const modules = new Map<string, Configurable>([...known].map(([code, definition]) => [code, { definition }]));
  for (const { definition } of registrants) modules.set(definition.code, { definition, roster: definition.roster });

  const teamView = { ...teamViewOf(previous), ...lock?.teamView };
  const config = planConfig(place, { modules: [...modules.values()], recorded: previous, teamView, given }, warn);
  const { wanted } = config;
  const withRows = registrants.filter(({ helpRows }) => helpRows);
  if (withRows.length) wantRows(wanted, place, withRows, previous, warn);
  wantIgnoreFiles(wanted, place, warn);

  const record = (name: string, data: object) =>
    wanted.set(name, { kind: 'merged', content: textContent(formatRecord(data)) });
  const sectionsOf = (keeps: (code: string) => boolean) =>
    Object.fromEntries(Object.entries(config.teamView).filter(([code]) => keeps(code)));
  for (const [code, { definition, roster }] of modules) {
    if (isLocked(code)) continue;
    const old = previous.find((registration) => registration.code === code);
    const rows = withRows.find((registrant) => registrant.definition.code === code)?.helpRows;
    const registration: Registration = {
      format: FORMAT,
      code,
      name: definition.name,
      source: 'registered',
      skills: [],
      variables: definition.variables.map(({ key }) => key),
      agents: (roster ? config.agents.get(code) : old?.agents) ?? {},
      helpRows: rows ? recordRows(rows) : (old?.helpRows ?? {}),
      teamView: sectionsOf((section) => section === code),
      data: definition.data,
    };
    record(registrationName(code), registration);
  }
  if (lock && lock !== receipt) record(LOCK, { ...lock, teamView: sectionsOf(isLocked) });

  const touched = [...modules.values()].filter(
    ({ definition: { code } }) =>
      given.some(({ module }) => module === code) || arriving.some(({ definition }) => definition.code === code),
  );
  const folders = touched.flatMap(({ definition }) => moduleFolders(definition, config.values, warn));
  return { ...config, plan: planFiles(place, wanted, {}, { folders }, warn) };
}
