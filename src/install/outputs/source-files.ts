import { type Content, textContent } from '../../files/content.js';
import { formatYaml } from '../../files/formats/format-yaml.js';
import { CORE_TOOLS } from '../../modules/bmod/bmod-file.js';
import { hubScripts, memberScripts } from '../../modules/bmod/read-member.js';
import type { Files, Module } from '../../modules/module.js';
import { moduleFolder, SCRIPTS } from '../../project/layout.js';
import { pointerFile } from '../../targets/pointer-files.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import type { Tool } from '../../targets/tools.js';

export interface SourceFile {
  name: string;
  module: string;
  content: Content;
}

const below = (folder: string, module: string, files: Files): SourceFile[] =>
  [...files.keys()].map((name) => ({ name: `${folder}/${name}`, module, content: files.get(name) as Content }));

export function skillFiles(modules: readonly Module[], skillFolders: readonly string[]): SourceFile[] {
  return skillFolders.flatMap((folder) =>
    modules.flatMap(({ definition, skills }) =>
      skills.flatMap((skill) => below(`${folder}/${skill.name}`, definition.code, skillFilesFor(skill, folder))),
    ),
  );
}

/** A module's files that are not skills. Each has a module.yaml, so that its questions are known without its source. */
function moduleFiles({ definition, files: own, skills }: Module): SourceFile[] {
  const files = new Map([...own, ...memberScripts(skills)]);
  const all = files.has('module.yaml')
    ? files
    : new Map([...files, ['module.yaml', textContent(formatYaml(definition.data))]]);
  return below(moduleFolder(definition.code), definition.code, all);
}

/**
 * Our runtime's files win over a distribution's of the same name. BMAD-METHOD 7 keeps its own resolvers: they take
 * options that ours lack, and its setup puts them back.
 */
function sharedScripts(modules: readonly Module[], runtime: Files): SourceFile[] {
  const hub: Files = new Map(modules.flatMap((module) => [...hubScripts(module)]));
  const others = [...modules.flatMap((module) => [...module.scripts]), ...runtime].filter(([name]) => !hub.has(name));
  return [...below(SCRIPTS, 'core', new Map(others)), ...below(SCRIPTS, CORE_TOOLS, hub)];
}

/** The files through which some tools list a skill. */
export function pointerFiles(modules: readonly Module[], tools: readonly Tool[]): SourceFile[] {
  return tools.flatMap((tool) =>
    modules.flatMap(({ definition, skills }) =>
      skills.flatMap((skill) => {
        const pointer = pointerFile(tool, skill);
        return pointer ? { name: pointer.path, module: definition.code, content: textContent(pointer.text) } : [];
      }),
    ),
  );
}

/** What a project with core gets in `_bmad/`. */
export function projectFiles(modules: readonly Module[], runtime: Files): SourceFile[] {
  return [...modules.flatMap(moduleFiles), ...sharedScripts(modules, runtime)];
}
