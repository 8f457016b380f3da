import path from 'node:path';
import { BmadError } from '../../files/errors.js';
import { isFile, isFolder } from '../../files/probe.js';
import { expandHome } from '../../files/user-folders.js';
import { findModules, type OfferedModule } from '../../modules/find-modules.js';
import { SourceFolder } from '../../modules/source-folder.js';
import { skillFolders } from '../../modules/survey-source.js';
import { CUSTOM } from '../../project/layout.js';
import { readSubject, type Subject } from './read-subject.js';
import { type Reader, reportingReader } from './report-diagnostics.js';
import type { LintReporter } from './rules.js';

/** A skill, a module or a folder of them, as the installer finds it. */
export interface LintTarget {
  folder: string;
  modules: OfferedModule[];
  subjects: Subject[];
  reader: Reader;
}

export function readTarget(given: string, report: LintReporter = () => {}): LintTarget {
  const resolved = path.resolve(expandHome(given));
  const folder =
    isFile(resolved) && /^(SKILL\.md|module\.yaml)$/.test(path.basename(resolved)) ? path.dirname(resolved) : resolved;
  const hint = 'Give the folder of a skill or a module, or a folder that holds some.';
  if (!isFolder(folder)) {
    const message = isFile(folder) ? 'this is a file, not a folder' : 'there is no such folder';
    throw new BmadError({ code: 'no-such-folder', file: folder, message, hint });
  }
  let complained = false;
  const reader = reportingReader((...finding) => {
    complained = true;
    report(...finding);
  }, folder);
  const root = SourceFolder.open(folder);
  const modules = reader.attempt(() => findModules(root, reader.warn)) ?? [];
  const skills = new Set([
    ...modules.flatMap((module) => module.skills),
    ...(reader.attempt(() => skillFolders(root)) ?? []),
  ]);
  if (!modules.length && !skills.size && !complained && !isFolder(path.join(folder, CUSTOM))) {
    throw new BmadError({
      code: 'nothing-to-lint',
      file: folder,
      message: 'there is no SKILL.md or module.yaml here',
      hint,
    });
  }
  return { folder, modules, subjects: [...skills].map((skill) => readSubject(skill, reader)), reader };
}
