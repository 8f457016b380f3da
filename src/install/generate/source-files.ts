import { type Content, textContent } from '../../files/content.js';
import { formatYaml } from '../../files/formats/format-yaml.js';
import type { Files, Module } from '../../modules/module.js';
import { moduleFolder, SCRIPTS } from '../../project/layout.js';
import { pointerFile } from '../../targets/pointer-files.js';
import type { Tool } from '../../targets/tools.js';

export interface SourceFile {
  name: string;
  module: string;
  content: Content;
}

const below = (folder: string, module: string, files: Files): SourceFile[] =>
  [...files].map(([name, content]) => ({ name: `${folder}/${name}`, module, content }));

export function skillFiles(modules: readonly Module[], skillFolders: readonly string[]): SourceFile[] {
  return skillFolders.flatMap((folder) =>
    modules.flatMap(({ definition, skills }) =>
      skills.flatMap(({ name, files }) => below(`${folder}/${name}`, definition.code, files)),
    ),
  );
}

/** A module's files that are not skills. Each has a module.yaml, so that its questions are known without its source. */
function moduleFiles({ definition, files }: Module): SourceFile[] {
  const all = files.has('module.yaml')
    ? files
    : new Map([...files, ['module.yaml', textContent(formatYaml(definition.data))]]);
  return below(moduleFolder(definition.code), definition.code, all);
}

/** What a project gets beside the skills. Our runtime's files win over a distribution's of the same name. */
export function projectFiles(modules: readonly Module[], tools: readonly Tool[], runtime: Files): SourceFile[] {
  const scripts = new Map([...modules.flatMap((module) => [...module.scripts]), ...runtime]);
  const pointers = tools.flatMap((tool) =>
    modules.flatMap(({ definition, skills }) =>
      skills.flatMap((skill) => {
        const pointer = pointerFile(tool, skill);
        return pointer ? { name: pointer.path, module: definition.code, content: textContent(pointer.text) } : [];
      }),
    ),
  );
  return [...pointers, ...modules.flatMap(moduleFiles), ...below(SCRIPTS, 'core', scripts)];
}
