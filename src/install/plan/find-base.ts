import type { FindBase } from '../../change/merge-edits.js';
import { type Content, exactText, textContent } from '../../files/content.js';
import { BmadError } from '../../files/errors.js';
import { askGit } from '../../files/git/run-git.js';
import { isBelow, moduleFolder } from '../../project/layout.js';
import type { LockedModule } from '../../project/lock/lock.js';
import { locate } from '../../project/place.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import type { Assembly, PlannedModule } from '../gather/assemble-modules.js';
import { layoutOf } from '../gather/plugins/layout-of.js';
import { readLocked } from '../gather/read-locked.js';
import { type RenderInput, renderContext } from '../gather/render/render-install.js';
import { renderModule } from '../gather/render/render-module.js';
import { storedBases } from './keep-bases.js';

/** How many of a file's commits are looked through. */
const HISTORY_DEPTH = 30;

/** Each file of a module at its locked revision, with and without the team's overrides. */
async function lockedContents(
  input: RenderInput,
  recorded: LockedModule,
  current: Assembly,
  pool: SourcePool,
): Promise<Content[]> {
  const module = (await readLocked(recorded, input.records.lock, pool)).modules[0] as PlannedModule;
  const rendered = renderModule(module, recorded, { ...renderContext(input, current), force: true }).module;
  const skills = [...module.skills, ...rendered.skills];
  return [
    ...module.files.values(),
    ...(layoutOf(rendered, [], input.tools, pool.place)?.layAll().files.values() ?? []),
    ...skills.flatMap((skill) => input.skillFolders.flatMap((folder) => [...skillFilesFor(skill, folder).values()])),
  ];
}

/**
 * Looks for what bmad wrote before a hand edit: in this checkout's own store, in another tool's copy, at the locked
 * revision of the source, and last in the project's history, which is all that a fresh clone has of a local source.
 */
export function baseFinder(input: RenderInput, source: Assembly, pool: SourcePool): FindBase {
  const { snapshot, records } = input;
  const { place } = snapshot;
  const inStore = storedBases(snapshot);
  const revisions = new Map<LockedModule, Promise<Content[]>>();

  function inOtherCopy(hash: string): string | undefined {
    const names = Object.entries(records.lock?.files ?? {}).flatMap(([name, locked]) => (locked === hash ? name : []));
    const from = names.map((name) => locate(place, name)).find((file) => snapshot.look(file)?.hash === hash);
    return from && exactText({ from });
  }

  async function atRevision(name: string, hash: string): Promise<string | undefined> {
    const folders = (module: LockedModule) => [
      moduleFolder(module.code),
      ...(module.plugin
        ? [module.plugin.root, ...Object.values(module.plugin.parts).flatMap(({ copies = [] }) => copies)]
        : []),
      ...(records.lock?.skillFolders ?? []).flatMap((folder) => module.skills.map((skill) => `${folder}/${skill}`)),
    ];
    const owner = records.lock?.modules.find((module) => folders(module).some((folder) => isBelow(folder, name)));
    if (!owner) return undefined;
    const unlessUnreadable = (error: unknown) => (error instanceof BmadError ? [] : Promise.reject(error));
    if (!revisions.has(owner)) revisions.set(owner, lockedContents(input, owner, source, pool).catch(unlessUnreadable));
    const content = (await revisions.get(owner))?.find((one) => one.hash === hash);
    return content && exactText(content);
  }

  function* inHistory(file: string): Generator<string | undefined> {
    const log = place.global
      ? ''
      : askGit(place.root, ['--literal-pathspecs', 'log', `-${HISTORY_DEPTH}`, '--format=%H', '--', file]);
    for (const commit of log?.split('\n').filter(Boolean) ?? [])
      yield askGit(place.root, ['cat-file', 'blob', `${commit}:./${file}`]);
  }

  return async ({ name, path, base }) => {
    const isBase = (text: unknown): text is string => typeof text === 'string' && textContent(text).hash === base;
    const near = [inStore(base)?.toString()].find(isBase) ?? inOtherCopy(base) ?? (await atRevision(name, base));
    if (near !== undefined) return near;
    for (const text of inHistory(path)) if (isBase(text)) return text;
    return undefined;
  };
}
