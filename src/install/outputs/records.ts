import type { ConfigPlan } from '../../answers/plan-config.js';
import { recordRows } from '../../catalog/merge-help-rows.js';
import type { Wanted } from '../../change/wanted.js';
import { hasBytes } from '../../files/content.js';
import { VERSION } from '../../files/package-info.js';
import { FORMATS } from '../../project/formats.js';
import type { Lock, LockedModule, Receipt } from '../../project/lock/lock.js';
import type { Tool } from '../../targets/tools.js';
import type { Assembly, PlannedModule } from '../gather/assemble-modules.js';

function moduleRecord(
  { definition, origin, skills, helpRows, overrides }: PlannedModule,
  config: ConfigPlan | undefined,
): LockedModule {
  const { code, name, version, dependencies, variables } = definition;
  return {
    code,
    name,
    version,
    ...origin,
    dependencies: dependencies.length ? dependencies : undefined,
    skills: skills.map((skill) => skill.name),
    overrides,
    variables: variables.map(({ key }) => key),
    agents: config?.agents.get(code) ?? {},
    helpRows: recordRows(helpRows),
  };
}

export function makeLock(
  { modules, exclude }: Assembly,
  { tools, skillFolders }: { tools: readonly Tool[]; skillFolders: string[] },
  wanted: Wanted,
  config: ConfigPlan | undefined,
): Lock {
  const files: Record<string, string> = {};
  for (const name of [...wanted.keys()].sort()) {
    const entry = wanted.get(name);
    if (entry && entry.kind !== 'merged') files[name] = entry.content.hash;
  }
  const kept = tools.flatMap(({ id, keptFolder }) => (keptFolder ? [[id, keptFolder]] : []));
  return {
    format: FORMATS.lock,
    bmad: VERSION,
    tools: tools.map(({ id }) => id),
    keptFolders: kept.length ? Object.fromEntries(kept) : undefined,
    skillFolders,
    exclude,
    modules: modules.map((module) => moduleRecord(module, config)),
    teamView: config?.teamView ?? {},
    files,
  };
}

/**
 * The receipt says what this checkout wrote. A file whose source cannot be reached is not written in this run, so it
 * keeps its entries from the previous receipt.
 */
export function makeReceipt(lock: Lock, wanted: Wanted, previous: Receipt | undefined): Receipt {
  const files = { ...lock.files };
  const executable: string[] = [];
  const rawHashes: Record<string, string> = {};
  wanted.forEach(({ kind, content }, name) => {
    if (kind !== 'owned') return;
    const isWritten = hasBytes(content);
    files[name] = (isWritten ? undefined : previous?.files[name]) ?? content.hash;
    const rawHash = isWritten ? content.rawHash : previous?.rawHashes?.[name];
    if (rawHash && rawHash !== files[name]) rawHashes[name] = rawHash;
    if (content.executable) executable.push(name);
  });
  return { ...lock, format: FORMATS.receipt, files, executable: executable.sort(), rawHashes };
}
