import type { ConfigPlan } from '../../answers/plan-config.js';
import { recordRows } from '../../catalog/merge-help-rows.js';
import type { Wanted } from '../../change/wanted.js';
import { hasBytes } from '../../files/content.js';
import { VERSION } from '../../files/package-info.js';
import { compareText } from '../../files/paths.js';
import { FORMATS } from '../../project/formats.js';
import type { Lock, LockedModule, Receipt } from '../../project/lock.js';
import type { Assembly, PlannedModule } from '../select/assemble-modules.js';

function moduleRecord(
  { definition, origin, skills, helpRows }: PlannedModule,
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
    variables: variables.map(({ key }) => key),
    agents: config?.agents.get(code) ?? {},
    helpRows: recordRows(helpRows),
  };
}

export function makeLock(
  { modules, exclude }: Assembly,
  { tools, skillFolders }: Pick<Lock, 'tools' | 'skillFolders'>,
  wanted: Wanted,
  config: ConfigPlan | undefined,
): Lock {
  const files = [...wanted].flatMap(([name, entry]) =>
    entry.kind === 'merged' ? [] : [[name, entry.content.hash] as const],
  );
  return {
    format: FORMATS.lock,
    bmad: VERSION,
    tools,
    skillFolders,
    exclude,
    modules: modules.map((module) => moduleRecord(module, config)),
    teamView: config?.teamView ?? {},
    files: Object.fromEntries(files.sort(([a], [b]) => compareText(a, b))),
  };
}

/** A file whose bytes cannot be had stays as it is, and so does the word on what this checkout wrote there. */
export function makeReceipt(lock: Lock, wanted: Wanted, previous: Receipt | undefined): Receipt {
  const files = { ...lock.files };
  const executable: string[] = [];
  for (const [name, { kind, content }] of wanted) {
    if (kind !== 'owned') continue;
    if (!hasBytes(content)) files[name] = previous?.files[name] ?? content.hash;
    if (content.executable) executable.push(name);
  }
  return { ...lock, format: FORMATS.receipt, files, executable: executable.sort() };
}
