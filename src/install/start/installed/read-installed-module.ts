import type { HelpRow } from '../../../catalog/help-row.js';
import { rowIdentity } from '../../../catalog/merge-help-rows.js';
import { parseHelpEntries } from '../../../catalog/read-help-rows.js';
import type { Content } from '../../../files/content.js';
import { ignoreWarnings } from '../../../files/errors.js';
import { csvRecords, parseCsv } from '../../../files/formats/csv.js';
import { isFile } from '../../../files/probe.js';
import { readTextIfPresent } from '../../../files/read-text.js';
import type { Table } from '../../../files/values.js';
import { sameFiles } from '../../../modules/collections/offered-skill.js';
import { AGENT_FIELDS } from '../../../modules/describe-module.js';
import type { Files, Module, Skill } from '../../../modules/module.js';
import { readAgentTable, readSkillHeader } from '../../../modules/read-skill.js';
import { CATALOG, MANIFESTS, moduleFolder, moduleHelp, SCRIPTS, SHARED_HELP } from '../../../project/layout.js';
import type { Lock, LockedModule } from '../../../project/lock/lock.js';
import { locate, type Place } from '../../../project/place.js';
import { lookAt } from '../../../project/snapshot.js';
import { indexOf } from '../../../project/stored-index.js';
import { ifReadable, installedDefinition } from './installed-definition.js';

export function readManifest(place: Place, name: string): Record<string, string>[] {
  const file = locate(place, `${MANIFESTS}/${name}.csv`);
  const read = () =>
    csvRecords(parseCsv(readTextIfPresent(file, ignoreWarnings) ?? '', file, ['name', 'module', 'path']));
  return ifReadable(read) ?? [];
}

function installedRows(place: Place, { code, helpRows }: LockedModule): HelpRow[] {
  const rowsIn = (name: string) => {
    const file = locate(place, name);
    const entries = ifReadable(() =>
      parseHelpEntries(readTextIfPresent(file, ignoreWarnings) ?? '', file, ignoreWarnings),
    );
    return (entries ?? []).map(({ row }) => row).filter((row) => Object.hasOwn(helpRows, rowIdentity(row)));
  };
  return [CATALOG, SHARED_HELP, moduleHelp(code)].map(rowsIn).find((rows) => rows.length) ?? [];
}

/** Reads the files that the lock has below some folders. A file has bytes only if an unedited copy is on the disk. */
function installedFileReader(place: Place, lock: Lock | undefined): (folders: string[]) => Files {
  const rawHashes = new Map(readManifest(place, 'files-manifest').map((row) => [row.path, row.hash]));
  const recordedFiles = Object.entries(lock?.files ?? {});
  return (folders) => {
    const files: Files = new Map();
    for (const folder of folders) {
      for (const [name, hash] of recordedFiles.filter(([file]) => file.startsWith(folder))) {
        const relative = name.slice(folder.length);
        if (files.get(relative)?.from) continue;
        const disk = lookAt(locate(place, name), indexOf(place));
        const content: Content = {
          hash,
          rawHash: rawHashes.get(name) ?? disk?.hash ?? hash,
          executable: disk?.executable ?? false,
        };
        files.set(relative, disk?.hash === hash ? { ...content, from: locate(place, name) } : content);
      }
    }
    return files;
  };
}

/** Rebuilds skills from the lock and what is installed, for when their source cannot give them. */
export function installedSkillReader(place: Place, lock: Lock | undefined): (name: string) => Skill {
  const byName = (name: string) => new Map(readManifest(place, name).map((row) => [row.canonicalid, row]));
  const [skillRows, agentRows] = [byName('skill-manifest'), byName('agent-manifest')];
  const filesBelow = installedFileReader(place, lock);

  return (name) => {
    const folders = (lock?.skillFolders ?? []).map((folder) => `${folder}/${name}/`);
    const find = (file: string) => folders.map((folder) => locate(place, folder + file)).find(isFile);
    const origin = find('SKILL.md');
    const header = origin === undefined ? undefined : ifReadable(() => readSkillHeader(origin, name, ignoreWarnings));
    const row = agentRows.get(name);
    const agent: Table | undefined = row
      ? new Map(Object.entries(AGENT_FIELDS).map(([column, field]) => [field, row[column.toLowerCase()] ?? '']))
      : readAgentTable(find('customize.toml'), ignoreWarnings);
    const description = skillRows.get(name)?.description ?? header?.description ?? name;
    const copies = lock?.skillFolders.map((folder) => [folder, filesBelow([`${folder}/${name}/`])] as const);
    const builds = new Map(copies?.filter(([, files]) => files.size));
    const [first, ...others] = builds.values();
    const isBuiltPerTool = others.some((files) => !sameFiles(first, files));
    return {
      name,
      description,
      shim: header?.shim ?? false,
      agent,
      files: filesBelow(folders),
      buildFor: isBuiltPerTool ? (folder) => builds.get(folder) : undefined,
      origin: origin ?? name,
    };
  };
}

/** Rebuilds a module from the lock and what is installed, for when its source cannot be had. */
export function readInstalledModule(place: Place, lock: Lock, recorded: LockedModule): Module {
  const filesBelow = installedFileReader(place, lock);
  return {
    definition: installedDefinition(place, recorded),
    skills: recorded.skills.length ? recorded.skills.map(installedSkillReader(place, lock)) : [],
    files: filesBelow([`${moduleFolder(recorded.code)}/`]),
    scripts: recorded.code === 'core' ? filesBelow([`${SCRIPTS}/`]) : new Map(),
    helpRows: installedRows(place, recorded),
    renamed: [],
    requiredSkills: [],
    installers: [],
  };
}
