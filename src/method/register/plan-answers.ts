import type { Answer } from '../../answers/answer.js';
import { type ConfigPlan, planConfig } from '../../answers/plan-config.js';
import { viewReader } from '../../answers/view-files.js';
import { mergeHelpRows, recordRows } from '../../catalog/merge-help-rows.js';
import type { Plan } from '../../change/make-plan.js';
import { planFiles } from '../../change/plan-files.js';
import { type Wanted, wantText } from '../../change/wanted.js';
import { textContent } from '../../files/content.js';
import { ignoreWarnings, type Warn } from '../../files/errors.js';
import { type Table, valueAt, valueText } from '../../files/values.js';
import { wantHelpRows } from '../../install/outputs/bmad/help-files.js';
import { moduleFolders } from '../../install/outputs/bmad/module-folders.js';
import { wantIgnoreFiles } from '../../install/outputs/ignore-files.js';
import { configSources } from '../../install/start/installed/config-sources.js';
import { installedDefinition, registeredDefinition } from '../../install/start/installed/installed-definition.js';
import type { DeclaredModule, Definition } from '../../modules/module.js';
import { toDefinition } from '../../modules/read-definition.js';
import { FORMATS, formatRecord } from '../../project/formats.js';
import { CATALOG, LOCK, registrationName, TEAM_VIEW } from '../../project/layout.js';
import { formatLock } from '../../project/lock/format-lock.js';
import type { Lock } from '../../project/lock/lock.js';
import { locate, type Place } from '../../project/place.js';
import { isSkillsAlone, recordsIn } from '../../project/records.js';
import { type RegisteredModule, readRegistrations, teamViewOf } from '../../project/registrations.js';
import type { Snapshot } from '../../project/snapshot.js';

export interface PlannedAnswers extends Pick<ConfigPlan, 'values' | 'questions' | 'notes'> {
  plan: Plan;
}

export const bareCore = (): Definition =>
  toDefinition({ file: 'core', data: { code: 'core', name: 'Core' } }, ignoreWarnings);

/** The definitions of the modules that a project knows, from what is in `_bmad/`. Core is first. */
export function knownDefinitions(
  place: Place,
  lock: Lock | undefined,
  registrations: readonly RegisteredModule[],
): Map<string, Definition> {
  const all = [
    bareCore(),
    ...registrations.map(registeredDefinition),
    ...((!isSkillsAlone(lock) && lock?.modules) || []).map((module) => installedDefinition(place, module)),
  ];
  return new Map(all.map((definition) => [definition.code, definition]));
}

/** Claims a module's rows by its record, and by its names too, because another script may have registered it before. */
function wantRows(
  wanted: Wanted,
  snapshot: Snapshot,
  registrants: DeclaredModule[],
  previous: RegisteredModule[],
  warn: Warn,
): void {
  const rows = registrants.flatMap(({ helpRows = [] }) => helpRows);
  const sections: Table | undefined = viewReader(snapshot, ignoreWarnings)(TEAM_VIEW)?.values;
  const names = registrants.flatMap(({ definition: { code, name } }) => [
    code,
    name,
    valueText(valueAt(sections, [code, 'name']) ?? code),
  ]);
  const recorded = previous.filter(({ code }) => names.includes(code)).map(({ helpRows }) => helpRows);
  const claims = { recorded, ownLabels: recorded.length ? [] : [...names, ...rows.map(({ module }) => module)] };
  wantHelpRows(wanted, snapshot, rows, claims, warn);
  const name = CATALOG;
  const file = locate(snapshot.place, name);
  const from = snapshot.text(file, warn);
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
  snapshot: Snapshot,
  given: readonly Answer[],
  arriving: readonly DeclaredModule[],
  warn: Warn,
): PlannedAnswers {
  const { place } = snapshot;
  const { lock, receipt } = recordsIn(snapshot, warn);
  const isLocked = (code: string) => lock?.modules.some((module) => module.code === code) ?? false;
  const previous = readRegistrations(snapshot).filter(({ code }) => !isLocked(code));
  const skillsAlone = isSkillsAlone(lock);
  if (skillsAlone && !given.length && !arriving.length && !previous.length) {
    const wanted: Wanted = new Map();
    wantIgnoreFiles(wanted, snapshot, warn, { skillsAlone });
    return { values: new Map(), questions: [], notes: [], plan: planFiles(snapshot, wanted, {}, {}, warn) };
  }
  const registrants = arriving.filter(({ definition }) => !isLocked(definition.code));
  const known = knownDefinitions(place, lock, previous);
  const modules = new Map<string, DeclaredModule>([...known].map(([code, definition]) => [code, { definition }]));
  for (const { definition } of registrants) modules.set(definition.code, { definition, roster: definition.roster });

  const teamView = { ...teamViewOf(previous), ...lock?.teamView };
  // An install of format 1 gave every module a table and a section, and keeps them until it is installed again.
  const derived = lock?.format === 1 ? [] : lock?.modules.flatMap((module) => (module.derived ? module.code : []));
  const config = planConfig(
    snapshot,
    { ...configSources(place), modules: [...modules.values()], recorded: previous, teamView, derived, given },
    warn,
  );
  const { wanted } = config;
  const withRows = registrants.filter(({ helpRows }) => helpRows);
  if (withRows.length) wantRows(wanted, snapshot, withRows, previous, warn);
  wantIgnoreFiles(wanted, snapshot, warn, { skillsAlone });

  const record = (name: string, text: string) => wanted.set(name, { kind: 'merged', content: textContent(text) });
  const sectionsOf = (keeps: (code: string) => boolean) =>
    Object.fromEntries(Object.entries(config.teamView).filter(([code]) => keeps(code)));
  for (const [code, { definition, roster }] of modules) {
    if (isLocked(code)) continue;
    const old = previous.find((registration) => registration.code === code);
    const rows = withRows.find((registrant) => registrant.definition.code === code)?.helpRows;
    const registration: RegisteredModule = {
      format: FORMATS.registration,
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
    record(registrationName(code), formatRecord(registration));
  }
  if (lock && lock !== receipt) record(LOCK, formatLock({ ...lock, teamView: sectionsOf(isLocked) }));

  const touched = [...modules.values()].filter(
    ({ definition: { code } }) =>
      given.some(({ module }) => module === code) || arriving.some(({ definition }) => definition.code === code),
  );
  const folders = touched.flatMap(({ definition }) => moduleFolders(definition, config.values, warn));
  return { ...config, plan: planFiles(snapshot, wanted, {}, { folders }, warn) };
}
