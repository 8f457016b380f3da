import type { OldAnswers } from '../../answers/adopt-view-edits.js';
import type { Answer } from '../../answers/answer.js';
import { type ConfigInput, type ConfigPlan, planConfig } from '../../answers/plan-config.js';
import type { Wanted } from '../../change/wanted.js';
import { textContent } from '../../files/content.js';
import { type Diagnostic, UsageError, type Warn } from '../../files/errors.js';
import { compareText } from '../../files/paths.js';
import type { Files } from '../../modules/module.js';
import { MANIFESTS, registrationName } from '../../project/layout.js';
import { type Records, recordedModules } from '../../project/records.js';
import { readRegistrations, teamViewOf } from '../../project/registrations.js';
import type { Snapshot } from '../../project/snapshot.js';
import { skillFoldersOf } from '../../targets/skill-folders.js';
import type { Tool } from '../../targets/tools.js';
import type { PlannedModule } from '../gather/assemble-modules.js';
import { wantAttributes } from './bmad/git-attributes.js';
import { wantHelpRows } from './bmad/help-files.js';
import { agentManifest, filesManifest, installManifest, skillManifest } from './bmad/manifests.js';
import { leftoverRows } from './bmad/merged-rows.js';
import { moduleFolders } from './bmad/module-folders.js';
import { wantIgnoreFiles } from './ignore-files.js';
import { wantRenamedOverrides } from './renamed-overrides.js';
import { pointerFiles, projectFiles, type SourceFile, skillFiles } from './source-files.js';

export interface WantedInput {
  snapshot: Snapshot;
  /** None for `uninstall`. */
  modules: PlannedModule[];
  uninstall?: boolean;
  tools: Tool[];
  records: Records;
  runtime: Files;
  /** What the answers need from outside the snapshot. */
  configSources: Pick<ConfigInput, 'layers' | 'formerDefinition'>;
  answers?: Answer[];
  commitViews?: boolean;
  takeover?: OldAnswers & { wantOverrides(wanted: Wanted, modules: readonly PlannedModule[]): Diagnostic[] };
}

export interface WantedFiles {
  wanted: Wanted;
  config?: ConfigPlan;
  folders: string[];
  notes: Diagnostic[];
}

function manifests(
  { snapshot: { place }, modules, tools }: WantedInput,
  files: SourceFile[],
  catalog: string,
): Record<string, string> {
  const [folder] = skillFoldersOf(tools, place);
  const listed = files.map(({ name, module, content }) => ({
    name,
    module,
    hash: content.listedHash ?? content.rawHash,
  }));
  return {
    'manifest.yaml': installManifest(
      modules,
      tools.map(({ id }) => id),
    ),
    'skill-manifest.csv': skillManifest(modules, folder),
    'agent-manifest.csv': agentManifest(modules, folder),
    'files-manifest.csv': filesManifest(listed.sort((a, b) => compareText(a.name, b.name))),
    'bmad-help.csv': catalog,
  };
}

const asOwned = (files: SourceFile[]): Wanted =>
  new Map(files.map(({ name, content }) => [name, { kind: 'owned', content }]));

/** Without core there are only the skills and one ignore file. What core had is cleared away as `uninstall` would. */
function skillsAlone(input: WantedInput, files: SourceFile[], warn: Warn): WantedFiles {
  const { snapshot, modules, records, answers } = input;
  if (answers?.length) {
    const message = 'skills alone have no questions to answer';
    const hint = 'Leave the answers out, or bring core with `bmad add bundled:core`.';
    throw new UsageError({ code: 'no-core', message, hint });
  }
  const hadCore = recordedModules(records).some(({ code }) => code === 'core');
  const cleared = hadCore ? wantedFiles({ ...input, modules: [], uninstall: true }, warn) : undefined;
  const wanted: Wanted = new Map([...asOwned(files), ...(cleared?.wanted ?? [])]);
  wantIgnoreFiles(wanted, snapshot, warn, { skillsAlone: true, hadCore });
  return {
    wanted,
    folders: [],
    notes: [...(cleared?.notes ?? []), ...wantRenamedOverrides(wanted, snapshot, modules)],
  };
}

/** Everything that an install consists of, apart from the records of it. Generators return text and never write. */
export function wantedFiles(input: WantedInput, warn: Warn): WantedFiles {
  const { snapshot, modules, tools, records, runtime, answers, takeover } = input;
  const { place } = snapshot;
  const skills = skillFiles(modules, skillFoldersOf(tools, place));
  if (place.global) {
    if (!answers?.length) return { wanted: asOwned(skills), folders: [], notes: [] };
    const hint = 'Give them to `bmad install --use-global` in each project.';
    throw new UsageError({
      code: 'global-answers',
      message: 'answers belong to a project, not to the global install',
      hint,
    });
  }

  const forTools = [...skills, ...pointerFiles(modules, tools)];
  if (!input.uninstall && !modules.some(({ definition }) => definition.code === 'core'))
    return skillsAlone(input, forTools, warn);
  const files = modules.length ? [...forTools, ...projectFiles(modules, runtime)] : [];
  // A module that registered itself, and is now installed, is from here on in the lock.
  const registered = readRegistrations(snapshot).filter(({ code }) =>
    modules.some(({ definition }) => definition.code === code),
  );
  const recorded = [...recordedModules(records), ...registered];
  const teamView = { ...teamViewOf(registered), ...records.lock?.teamView };
  const derived = modules.flatMap(({ definition, origin }) => (origin.derived ? definition.code : []));
  const config = planConfig(
    snapshot,
    {
      ...input.configSources,
      modules,
      recorded,
      teamView,
      derived,
      given: answers,
      takeover,
      commitViews: input.commitViews,
    },
    warn,
  );
  const wanted = asOwned(files);
  for (const [name, file] of config.wanted) wanted.set(name, file);
  for (const { code } of registered) wanted.set(registrationName(code), { kind: 'merged' });
  const rows = modules.flatMap(({ helpRows }) => helpRows);
  const claimed = [...recorded.map(({ helpRows }) => helpRows), leftoverRows(snapshot, records.lock)];
  const catalog = wantHelpRows(wanted, snapshot, rows, { recorded: claimed }, warn);
  wantAttributes(wanted, snapshot, modules.length > 0, warn);
  if (!modules.length) return { wanted, config, folders: [], notes: config.notes };

  for (const [name, text] of Object.entries(manifests(input, files, catalog))) {
    wanted.set(`${MANIFESTS}/${name}`, { kind: 'derived', content: textContent(text) });
  }
  wantIgnoreFiles(wanted, snapshot, warn, { commitViews: input.commitViews });
  const notes = [
    ...(takeover?.wantOverrides(wanted, modules) ?? []),
    ...config.notes,
    ...wantRenamedOverrides(wanted, snapshot, modules),
  ];
  const folders = modules.flatMap(({ definition }) => moduleFolders(definition, config.values, warn));
  return { wanted, config, folders, notes };
}
