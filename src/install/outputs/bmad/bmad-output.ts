import type { Question } from '../../../answers/fill-answers.js';
import type { ConfigPlan } from '../../../answers/plan-config.js';
import { planConfig } from '../../../answers/plan-config.js';
import { recordRows } from '../../../catalog/merge-help-rows.js';
import type { Wanted } from '../../../change/wanted.js';
import type { Table } from '../../../files/values.js';
import { registrationName } from '../../../project/layout.js';
import type { LockedModule, ViewHashes } from '../../../project/lock/lock.js';
import { recordedModules } from '../../../project/records.js';
import { readRegistrations, teamViewOf } from '../../../project/registrations.js';
import type { PlannedModule } from '../../gather/assemble-modules.js';
import type { Gathered } from '../../gather/gather.js';
import type { Output, OutputInput, Produced } from '../output.js';
import { refuseAnswers } from './check-answers.js';
import type { DescribedModule } from './describe-modules.js';
import { describeModules } from './describe-modules.js';
import { wantAttributes } from './git-attributes.js';
import { wantHelpRows } from './help-files.js';
import { manifestFiles } from './manifests.js';
import { leftoverRows } from './merged-rows.js';
import { moduleFolders } from './module-folders.js';
import { checkModuleNames, moduleFiles, projectFiles } from './project-files.js';

/** What core brings: the modules' folders, the runtime, the answers with their views, the help rows and the manifests. */
export interface BmadOutput extends Output {
  hasCore: boolean;
  hadCore: boolean;
  /** By code, what the lock keeps of each module's answers, agents and help rows. */
  records: Map<string, Pick<LockedModule, 'agents' | 'helpRows'>>;
  teamView: ViewHashes;
  /** The modules again, with what is odd in their help rows. */
  modules: PlannedModule[];
  questions: Question[];
  /** The configuration as it will be. */
  config: Table;
  /** Those that the modules ask for. */
  folders: string[];
}

/** Brings the answers and the help table in line with `modules`. What only other modules had is cleared away. */
function planShared({ start, intent, gathered, warn }: OutputInput, modules: DescribedModule[]) {
  const { snapshot, records, takeover } = start;
  // A module that registered itself, and is now installed, is from here on in the lock.
  const registered = readRegistrations(snapshot).filter(({ code }) =>
    modules.some(({ definition }) => definition.code === code),
  );
  const recorded = [...recordedModules(records), ...registered];
  const config = planConfig(
    gathered.snapshot,
    {
      ...gathered.configSources,
      modules,
      recorded,
      teamView: { ...teamViewOf(registered), ...records.lock?.teamView },
      derived: modules.flatMap(({ definition, origin }) => (origin.derived ? definition.code : [])),
      given: intent.answers,
      takeover,
      commitViews: intent.commitViews,
    },
    warn,
  );
  const wanted: Wanted = new Map(config.wanted);
  for (const { code } of registered) wanted.set(registrationName(code), { kind: 'merged' });
  const claimed = [...recorded.map(({ helpRows }) => helpRows), leftoverRows(snapshot, records.lock)];
  const rows = modules.flatMap(({ helpRows }) => helpRows);
  const catalog = wantHelpRows(wanted, snapshot, rows, { recorded: claimed }, warn);
  wantAttributes(wanted, snapshot, modules.length > 0, warn);
  return { wanted, config, catalog };
}

const isCore = ({ definition }: PlannedModule): boolean => definition.code === 'core';

function recordsOf(modules: DescribedModule[], agents?: ConfigPlan['agents']): BmadOutput['records'] {
  return new Map(
    modules.map(({ definition: { code }, helpRows }) => [
      code,
      { agents: agents?.get(code) ?? {}, helpRows: recordRows(helpRows) },
    ]),
  );
}

/** A global install writes only skills, and its lock names the help rows all the same. */
function inHomeFolder(gathered: Gathered): Partial<BmadOutput> {
  const modules = describeModules(gathered, new Map());
  return { modules, records: recordsOf(modules) };
}

function withCore(input: OutputInput, forTools: Produced): Partial<BmadOutput> {
  const { start, intent, gathered, warn } = input;
  const modules = describeModules(gathered, forTools.plugins);
  const owned = projectFiles(modules, gathered.runtime);
  checkModuleNames(owned, start.records.lock, warn);
  const { wanted, config, catalog } = planShared(input, modules);
  const other = new Map([...wanted, ...manifestFiles(modules, intent, [...forTools.owned, ...owned], catalog)]);
  const converted = start.takeover?.wantOverrides(other, modules) ?? [];
  return {
    owned,
    other,
    notes: [...converted, ...config.notes],
    records: recordsOf(modules, config.agents),
    teamView: config.teamView,
    modules,
    questions: config.questions,
    config: config.values,
    folders: modules.flatMap(({ definition }) => moduleFolders(definition, config.values, warn)),
  };
}

/** For plain skills this is nothing at all, unless core has just gone and what it wrote has to go too. */
export function bmadOutput(input: OutputInput, forTools: Produced): BmadOutput {
  const { start, intent, gathered } = input;
  const { place } = start.snapshot;
  const { modules } = gathered;
  const hasCore = !place.global && modules.some(isCore);
  const hadCore = !place.global && recordedModules(start.records).some(({ code }) => code === 'core');
  const nothing = {
    hasCore,
    hadCore,
    modules,
    records: new Map(),
    teamView: {},
    questions: [],
    config: new Map(),
    folders: [],
  };
  if (hasCore) return { ...nothing, ...withCore(input, forTools) };
  if (intent.answers?.length) refuseAnswers(place);
  if (place.global && modules.some(isCore)) return { ...nothing, ...inHomeFolder(gathered) };
  // A module of rules alone needs no core.
  const owned = place.global ? [] : modules.filter(({ origin }) => !origin.derived).flatMap(moduleFiles);
  if (!hadCore) return { ...nothing, owned };
  const { wanted, config } = planShared(input, []);
  return { ...nothing, owned, other: wanted, notes: config.notes };
}
