import { readFileSync } from 'node:fs';
import { hashFile } from '../../../files/content.js';
import { isFile, isFolder, listFilesBelow, listFolder } from '../../../files/probe.js';
import type { Files, Module } from '../../../modules/module.js';
import { BMAD, isBelow, MANIFESTS, moduleFolder, SCRIPTS } from '../../../project/layout.js';
import { type LockedModule, UNKNOWN_HASH } from '../../../project/lock/lock.js';
import { locate, type Place } from '../../../project/place.js';
import { knownPointer, pointerNames } from '../../../targets/pointer-files.js';
import type { Tool } from '../../../targets/tools.js';
import type { OldHashes } from './old-hashes.js';

export interface OldModule {
  record: LockedModule;
  /** As its source has it, if that can be had. */
  original?: Module;
  /** Whether it gives way to our library. */
  isReplaced?: boolean;
}

const COMMAND_FOLDERS = /^(agents?|chatmodes|commands?|prompts|rules|skills|steering|workflows)$/;

const toolFolders = (place: Place): string[] =>
  listFolder(place.root).flatMap((entry) =>
    entry.isDirectory() && /^\.(?!git$)[\w-]+$/.test(entry.name) ? entry.name : [],
  );

/** Our folders for the tools, and any other that bmad-method used for them, known by its holding every skill. */
export function skillFoldersInUse(place: Place, ours: string[], modules: OldModule[]): string[] {
  const skills = modules.flatMap(({ record }) => record.skills);
  const holdsAll = (folder: string) =>
    skills.length > 0 && skills.every((name) => isFolder(locate(place, `${folder}/${name}`)));
  // A folder is given up only for one that is still empty: otherwise it is the user's own copy.
  const moved = ours.some((folder) => !skills.some((name) => isFolder(locate(place, `${folder}/${name}`))));
  return [
    ...new Set([
      ...ours,
      ...(moved
        ? toolFolders(place)
            .map((tool) => `${tool}/skills`)
            .filter(holdsAll)
        : []),
    ]),
  ];
}

/** The command files that early releases wrote for each tool. They only point into the modules that are now replaced. */
function oldCommands(place: Place, codes: string[]): string[] {
  const pointsToModule = new RegExp(`${BMAD}/(${codes.join('|')})/`);
  const folders = toolFolders(place).flatMap((tool) =>
    listFolder(locate(place, tool)).flatMap((entry) =>
      entry.isDirectory() && COMMAND_FOLDERS.test(entry.name) ? `${tool}/${entry.name}` : [],
    ),
  );
  const files = folders.flatMap((folder) =>
    listFilesBelow(locate(place, folder)).flatMap((file) => (/^bmad[-/]/.test(file) ? `${folder}/${file}` : [])),
  );
  return files.filter(
    (name) => isFile(locate(place, name)) && pointsToModule.test(readFileSync(locate(place, name), 'utf8')),
  );
}

/** Whether a pointer file is ours but for the way its YAML is quoted. */
function saysTheSame(file: string, ours: string): boolean {
  const bare = (text: string) => text.replace(/["'\\\r]/g, '');
  return isFile(file) && bare(readFileSync(file, 'utf8')) === bare(ours);
}

/** The hash that each installed file had when it was installed. */
export function recordOldFiles(
  place: Place,
  modules: OldModule[],
  tools: Tool[],
  skillFolders: string[],
  old: OldHashes,
): Record<string, string> {
  const files = new Map<string, string>();

  function recordFolder(folder: string, original: Files | undefined, { claimsAll = false, trusts = true } = {}): void {
    for (const [name, { hash }] of original ?? []) files.set(`${folder}/${name}`, hash);
    for (const name of listFilesBelow(locate(place, folder))) {
      const file = locate(place, `${folder}/${name}`);
      if (!isFile(file) || (name === 'config.yaml' && isBelow(BMAD, folder))) continue;
      const untouched = old.ifUntouched(`${folder}/${name}`);
      // A replaced module has no original to compare with, so a user's file in a skill is known by its name.
      const isUsers = !trusts && !isBelow(BMAD, folder) && name !== 'SKILL.md' && !old.mayList(name);
      if (untouched) files.set(`${folder}/${name}`, trusts ? untouched.hash : UNKNOWN_HASH);
      else if (claimsAll && !isUsers) files.set(`${folder}/${name}`, UNKNOWN_HASH);
    }
  }
  const claim = (names: string[]) => {
    for (const name of names) if (isFile(locate(place, name)) && !files.has(name)) files.set(name, UNKNOWN_HASH);
  };

  for (const { record, original, isReplaced } of modules) {
    const options = { claimsAll: !original, trusts: !isReplaced };
    for (const name of record.skills) {
      const skill = original?.skills.find((candidate) => candidate.name === name);
      for (const folder of skillFolders)
        recordFolder(`${folder}/${name}`, skill?.files, { ...options, claimsAll: !skill });
      for (const tool of tools) {
        const pointer = skill && knownPointer(tool, skill);
        if (pointer && saysTheSame(locate(place, pointer.path), pointer.text))
          files.set(pointer.path, hashFile(locate(place, pointer.path)).hash);
        claim(pointerNames(tool, name));
      }
    }
    recordFolder(moduleFolder(record.code), original?.files, options);
    if (record.code === 'core') {
      const scripts = [...(original?.scripts ?? [])].filter(([name]) => !name.startsWith('resolve_'));
      recordFolder(SCRIPTS, new Map(scripts), { trusts: !isReplaced });
      claim([`${SCRIPTS}/resolve_config.py`, `${SCRIPTS}/resolve_customization.py`]);
    }
  }

  const replaced = modules.flatMap(({ record, isReplaced }) => (isReplaced ? record.code : []));
  if (replaced.length) {
    const manifests = listFilesBelow(locate(place, MANIFESTS)).filter((name) =>
      /^(\w+-manifest\.csv|ides\/.*)$/.test(name),
    );
    claim([...oldCommands(place, replaced), ...manifests.map((name) => `${MANIFESTS}/${name}`)]);
  }
  return Object.fromEntries(files);
}
