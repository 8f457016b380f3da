import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { isBelow, moduleFolder } from '../../project/layout.js';
import { partOf } from '../../project/lock/copies.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import { foldersOf, placementOf } from '../../project/lock/placement.js';
import type { PluginRecord } from '../../project/lock/plugin-record.js';
import type { Place } from '../../project/place.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { SourcePool } from '../../sources/source-pool.js';
import type { LaidOut } from '../../targets/plugins/lay-out.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import { toolsIn } from '../../targets/tools.js';
import type { PlannedModule } from './assemble-modules.js';
import { layoutOf } from './plugins/layout-of.js';
import { readLocked } from './read-locked.js';
import { renderContext } from './render/render-install.js';
import { renderModule } from './render/render-module.js';
import { fromLock, partsOf } from './selection.js';

export interface ChangedSource {
  code: string;
  source: string;
  /** One of the differences, such as "notes-a/SKILL.md has changed". */
  example: string;
}

function differenceIn(folder: string, label: string, hashes: Map<string, string>, { files }: Lock): string | undefined {
  for (const [file, hash] of hashes) {
    const locked = files[`${folder}/${file}`];
    if (locked !== hash) return `${label}${file} ${locked ? 'has changed' : 'is new'}`;
  }
  const recorded = Object.keys(files).flatMap((name) =>
    name.startsWith(`${folder}/`) ? name.slice(folder.length + 1) : [],
  );
  // A module with no module.yaml is given one.
  const gone = recorded.find((file) => !hashes.has(file) && label + file !== 'module.yaml');
  return gone && `${label}${gone} is gone`;
}

/** The plugin's copy tells of every part but the servers of the tools that do not load it. */
function differenceInPlugin(
  { files, record }: LaidOut<PluginRecord>,
  module: PlannedModule,
  recorded: LockedModule,
  lock: Lock,
): string | undefined {
  const changed = Object.keys(record.parts).find(
    (name) => String(record.parts[name]?.starts) !== String(partOf(recorded, name)?.starts),
  );
  if (changed) return `${changed} has changed`;
  if (module.skills.some(({ name }) => module.overrides?.[name]?.digest !== recorded.overrides?.[name]?.digest))
    return undefined;
  const inCopy = [...files].filter(([name]) => isBelow(record.root, name));
  return differenceIn(
    record.root,
    '',
    new Map(inCopy.map(([name, { hash }]) => [name.slice(record.root.length + 1), hash])),
    lock,
  );
}

function firstDifference(module: PlannedModule, recorded: LockedModule, lock: Lock, place: Place): string | undefined {
  // The module was read on its own, so it also has the skills whose names went to other modules.
  const isOthers = (name: string) =>
    !recorded.skills.includes(name) && ['clash', 'copy'].includes(recorded.bySkill?.[name]?.skipped ?? '');
  const skills = module.skills.filter(({ name }) => !isOthers(name));
  const names = skills.map(({ name }) => name);
  const added = names.find((name) => !recorded.skills.includes(name));
  if (added) return `the skill ${added} is new`;
  const gone = recorded.skills.find((name) => !names.includes(name));
  if (gone) return `the skill ${gone} is gone`;
  const hashesOf = (files: PlannedModule['files']) => new Map([...files].map(([name, { hash }]) => [name, hash]));
  const laid = layoutOf({ ...module, skills }, [], toolsIn(lock), place)?.layAll();
  if (laid) return differenceInPlugin(laid, module, recorded, lock);
  for (const skill of skills) {
    const [folder] = foldersOf(lock.skillFolders, recorded, skill.name);
    if (!folder || placementOf(recorded, skill.name)?.link) continue;
    // An override that has changed since makes other files too, and doctor reports that by itself.
    if (module.overrides?.[skill.name]?.digest !== recorded.overrides?.[skill.name]?.digest) continue;
    const difference = differenceIn(
      `${folder}/${skill.name}`,
      `${skill.name}/`,
      hashesOf(skillFilesFor(skill, folder)),
      lock,
    );
    if (difference) return difference;
  }
  // Only the team's modules have a folder in `_bmad/`.
  return place.global || recorded.user
    ? undefined
    : differenceIn(moduleFolder(recorded.code), '', hashesOf(module.files), lock);
}

/**
 * The modules from a folder or an archive on this machine that is no longer what the lock holds. One that is not there
 * is no news, since a clone need not have it. It fetches nothing, so a module with a remote part is passed over.
 */
export async function findChangedSources(place: Place, lock: Lock): Promise<ChangedSource[]> {
  const pool = new SourcePool(place, { warn: ignoreWarnings });
  const snapshot = takeSnapshot(place);
  const changed: ChangedSource[] = [];
  for (const recorded of lock.modules) {
    const sources = partsOf(fromLock(recorded, place.root)).map(({ source }) => source);
    const local = sources.find((source) => source?.localPath);
    if (!local || !sources.every((source) => source?.localPath || source?.isBundled)) continue;
    let example: string | undefined;
    try {
      const assembly = await readLocked(recorded, lock, pool);
      const source = assembly.modules[0] as PlannedModule;
      if (source.held) continue;
      const input = {
        snapshot,
        records: { lock },
        options: { force: true },
        skillFolders: lock.skillFolders,
        tools: toolsIn(lock),
      };
      const { module } =
        recorded.overrides || source.plugin
          ? renderModule(source, recorded, renderContext(input, assembly))
          : { module: source };
      example = firstDifference(module, recorded, lock, place);
    } catch (error) {
      if (!(error instanceof BmadError)) throw error;
      example = `it cannot be read: ${error.message}`;
    }
    if (example) changed.push({ code: recorded.code, source: pool.label(local), example });
  }
  return changed;
}
