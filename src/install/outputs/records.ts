import type { Wanted } from '../../change/wanted.js';
import { hasBytes } from '../../files/content.js';
import { VERSION } from '../../files/package-info.js';
import { unlessEmpty } from '../../files/values.js';
import { FORMATS } from '../../project/formats.js';
import type { Lock, LockedModule, Receipt } from '../../project/lock/lock.js';
import type { Wishes } from '../../project/wishes.js';
import type { PlannedModule } from '../gather/assemble-modules.js';
import type { BmadOutput } from './bmad/bmad-output.js';
import type { OutputInput, Produced } from './output.js';

function moduleRecord(
  { definition, origin, skills, overrides, placements }: PlannedModule,
  bmad: Pick<BmadOutput, 'records'>,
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
    placements,
    variables: variables.map(({ key }) => key),
    ...(bmad.records.get(code) ?? { agents: {}, helpRows: {} }),
  };
}

/** Of a module that is held, only the lock knows. */
function leftOutOf({ definition, plugin, isKept }: PlannedModule, lock: Lock | undefined): LockedModule['leftOut'] {
  return isKept
    ? lock?.modules.find(({ code }) => code === definition.code)?.leftOut
    : plugin && unlessEmpty(plugin.leftOut);
}

/** The hash of each file that goes on record. */
export function hashesOf(wanted: Wanted): Lock['files'] {
  const files: Lock['files'] = {};
  for (const name of [...wanted.keys()].sort()) {
    const entry = wanted.get(name);
    if (entry && entry.kind !== 'merged') files[name] = entry.content.hash;
  }
  return files;
}

export function makeLock(
  { start, intent: { tools, skillFolders, baselines }, gathered }: Omit<OutputInput, 'warn'>,
  { wanted, record, plugins }: Produced,
  bmad: Pick<BmadOutput, 'records' | 'teamView'>,
  wishes: Wishes,
): Lock {
  const kept = tools.flatMap(({ id, keptFolder }) => (keptFolder ? [[id, keptFolder]] : []));
  return {
    format: FORMATS.lock,
    bmad: VERSION,
    wishes,
    baselines: baselines.length ? baselines.map(({ record }) => record) : undefined,
    tools: tools.map(({ id }) => id),
    keptFolders: kept.length ? Object.fromEntries(kept) : undefined,
    skillFolders,
    exclude: gathered.source.exclude,
    modules: gathered.modules.map((module) => ({
      ...moduleRecord(module, bmad),
      plugin: plugins.get(module.definition.code),
      leftOut: leftOutOf(module, start.records.lock),
    })),
    teamView: bmad.teamView,
    owned: unlessEmpty(record),
    files: hashesOf(wanted),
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
