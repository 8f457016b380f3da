import type { Plan } from '../../change/make-plan.js';
import { expandTokens } from '../../files/text/expand-tokens.js';
import { isRecord, type Table, valueText } from '../../files/values.js';
import type { Definition } from '../../modules/module.js';
import { readTextField } from '../../modules/read-variable.js';
import { flatConfig } from '../../overrides/config/read-config.js';
import { isBelow, moduleFolder, STATE } from '../../project/layout.js';
import { kindOf, partFinder, skillsOf } from '../../project/lock/copies.js';
import { type LockedModule, UNKNOWN_HASH } from '../../project/lock/lock.js';
import { placementOf } from '../../project/lock/placement.js';
import { isSameModule } from '../../project/lock/user-lock.js';
import { unmoved, withRealPath } from '../../project/moved-folders.js';
import type { PlannedInstall } from './planned-install.js';
import type { FileSummary, ModuleSummary, RunSummary } from './run-summary.js';

export function summarizeModule({
  code,
  name,
  version,
  source,
  resolved,
  extensions = [],
  skills,
  plugin,
  user,
}: LockedModule): ModuleSummary {
  const count = skillsOf({ code, skills, plugin }).length;
  return {
    code,
    name,
    version: version ?? null,
    source,
    resolved: resolved ?? null,
    extensions: extensions.map((part) => part.name),
    skills: count,
    ...(plugin && { otherParts: skills.length - count }),
    ...(user && { layer: 'user' as const }),
  };
}

/** Local state is left out: it is nothing that a person would look at. */
export function summarizeFiles({ changes }: Plan): FileSummary[] {
  return changes
    .filter(({ name }) => !name.startsWith(`${STATE}/`))
    .map(({ name, action, backup }) => ({ path: name, action, backup }));
}

function messagesOf({ code, greeting, notes }: Definition, config: Table): string[] {
  const values = flatConfig(config, code);
  const selected = Object.entries(isRecord(notes) ? notes : {}).flatMap(([key, texts]) => {
    const answers = [values.get(key) ?? []].flat().map(valueText);
    return isRecord(texts)
      ? Object.entries(texts).flatMap(([value, text]) => (answers.includes(value) ? [text] : []))
      : [texts];
  });
  const texts = [greeting, ...(isRecord(notes) ? selected : [notes])].flatMap(
    (text) => readTextField(text)?.trim() || [],
  );
  return texts.map((text) =>
    expandTokens(text, (name) => (values.has(name) ? valueText(values.get(name) ?? '') : undefined)),
  );
}

/** What modules want said before they are installed, or before they move to another version. */
export function noticesOf({ before, modules }: PlannedInstall): string[] {
  return modules.flatMap(({ definition: { code, version, notice } }) => {
    const isThere = before.lock?.modules.some((module) => module.code === code && module.version === version);
    return notice && !isThere ? notice : [];
  });
}

/** What a plan means, in modules and skills. */
export function summarizeRun({ plan, before, lock, modules, config }: PlannedInstall): RunSummary {
  const previous = before.receipt ?? before.lock;
  const files = summarizeFiles(plan);
  const folders = lock.skillFolders.filter((folder) => previous?.skillFolders.includes(folder));
  const partAt = partFinder(lock.modules);
  const roots = [...lock.modules, ...(previous?.modules ?? [])].flatMap(({ plugin }) => plugin?.root ?? []);
  const [touched, arrives] = [new Set<string>(), new Set<string>()];
  for (const { path, action } of folders.length ? files : []) {
    if (action === 'restore') continue;
    const part = partAt(path);
    if (part) touched.add(part);
    const folder = folders.find((candidate) => isBelow(candidate, path));
    if (part || folder === undefined || roots.some((root) => isBelow(root, path))) continue;
    const skill = path.slice(folder.length + 1).split('/', 1)[0] as string;
    touched.add(skill);
    if (action === 'add' && path.endsWith(`/${skill}/SKILL.md`)) arrives.add(skill);
  }
  // One that goes back to a tool was there all along.
  const wasPlaced = (name: string) => previous?.modules.some((module) => placementOf(module, name));
  function changesOf(namesIn: (module: LockedModule) => string[]): RunSummary['skills'] {
    const [had, has] = [new Set(previous?.modules.flatMap(namesIn)), new Set(lock.modules.flatMap(namesIn))];
    const isAdded = (name: string) => !had.has(name) || (arrives.has(name) && !wasPlaced(name));
    return {
      added: [...has].filter(isAdded),
      changed: [...has].filter((name) => !isAdded(name) && touched.has(name)),
      removed: [...had].filter((name) => !has.has(name)),
    };
  }

  const present = lock.modules.map((module, index): RunSummary['modules'][number] => {
    const old = previous?.modules.find((one) => isSameModule(one, module));
    const summary = summarizeModule(module);
    const isUpdated =
      (old && JSON.stringify({ ...summarizeModule(old), name: module.name }) !== JSON.stringify(summary)) ||
      module.skills.some((name) => touched.has(name)) ||
      files.some(({ path, action }) => action !== 'restore' && module.plugin && isBelow(module.plugin.root, path)) ||
      files.some(
        ({ path, action }) =>
          action !== 'restore' && isBelow(moduleFolder(module.code), path) && !path.endsWith('/config.yaml'),
      );
    const change = modules[index]?.held ? 'held' : !old ? 'added' : isUpdated ? 'updated' : 'unchanged';
    return { ...summary, change, previousVersion: old?.version ?? null };
  });
  const removed = (previous?.modules ?? []).filter((old) => !lock.modules.some((module) => isSameModule(old, module)));
  const isNew = (code: string) => !before.lock?.modules.some((module) => module.code === code);
  return {
    modules: [
      ...present,
      ...removed.map((module) => ({
        ...summarizeModule(module),
        change: 'removed' as const,
        previousVersion: module.version ?? null,
      })),
    ],
    tools: lock.tools,
    skillFolders: lock.skillFolders.map(unmoved),
    skills: changesOf(skillsOf),
    parts: changesOf((module) => module.skills.filter((name) => kindOf(module, name) !== 'skill')),
    files: files.map(withRealPath),
    merged: plan.changes.flatMap(({ name, mergedInto }) => (mergedInto ? unmoved(name) : [])),
    kept: plan.kept.filter(({ content }) => content?.hash !== UNKNOWN_HASH).map(({ name }) => unmoved(name)),
    messages: modules.flatMap(({ definition }) => (isNew(definition.code) ? messagesOf(definition, config) : [])),
  };
}
