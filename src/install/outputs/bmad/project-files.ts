import { checkNames } from '../../../files/check-names.js';
import { textContent } from '../../../files/content.js';
import type { Warn } from '../../../files/errors.js';
import { ignoreWarnings } from '../../../files/errors.js';
import { formatYaml } from '../../../files/formats/format-yaml.js';
import { CORE_TOOLS } from '../../../modules/bmod/bmod-file.js';
import { hubScripts, memberScripts } from '../../../modules/bmod/read-member.js';
import type { Files, Module } from '../../../modules/module.js';
import { moduleFolder, SCRIPTS } from '../../../project/layout.js';
import type { Lock } from '../../../project/lock/lock.js';
import type { SourceFile } from '../output.js';
import { filesBelow } from '../output.js';

/** A module's files that are not skills. Each has a module.yaml, so that its questions are known without its source. */
export function moduleFiles({ definition, files: own, skills }: Module): SourceFile[] {
  const files = new Map([...own, ...memberScripts(skills)]);
  const all = files.has('module.yaml')
    ? files
    : new Map([...files, ['module.yaml', textContent(formatYaml(definition.data))]]);
  return filesBelow(moduleFolder(definition.code), definition.code, all);
}

/**
 * Our runtime's files win over a distribution's of the same name. BMAD-METHOD 7 keeps its own resolvers: they take
 * options that ours lack, and its setup puts them back.
 */
function sharedScripts(modules: readonly Module[], runtime: Files): SourceFile[] {
  const hub: Files = new Map(modules.flatMap((module) => [...hubScripts(module)]));
  const others = [...modules.flatMap((module) => [...module.scripts]), ...runtime].filter(([name]) => !hub.has(name));
  return [...filesBelow(SCRIPTS, 'core', new Map(others)), ...filesBelow(SCRIPTS, CORE_TOOLS, hub)];
}

/** What a project with core gets in `_bmad/`. */
export function projectFiles(modules: readonly Module[], runtime: Files): SourceFile[] {
  return [...modules.flatMap(moduleFiles), ...sharedScripts(modules, runtime)];
}

/** Checks the names in `_bmad/`, and warns only when some are new. Each skill's names are checked with that skill. */
export function checkModuleNames(owned: readonly SourceFile[], lock: Lock | undefined, warn: Warn): void {
  const files = new Map(owned.map(({ name, content }) => [name, content]));
  const hasNewNames = [...files.keys()].some((name) => !lock || !Object.hasOwn(lock.files, name));
  checkNames(files, hasNewNames ? warn : ignoreWarnings);
}
