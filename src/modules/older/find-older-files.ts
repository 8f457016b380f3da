import { skillFile } from '../read-skill.js';
import type { SourceFolder } from '../source-folder.js';
import { contentFolders } from '../survey-source.js';

export interface OlderFile {
  folder: SourceFolder;
  name: string;
  /** From the module's folder, with forward slashes. */
  relative: string;
}

/** A workflow that builds workflows keeps specimens in such folders. */
const SPECIMENS = /^(([\w-]+-)?templates?|data|references?|docs)$/;

function filesBelow(home: SourceFolder, top: string, pick: (names: string[]) => string[]): OlderFile[] {
  const start = skillFile(home) ? undefined : home.folder(top);
  const folders = start ? contentFolders(start, ({ name }) => SPECIMENS.test(name)) : [];
  return folders
    .filter((folder) => !skillFile(folder))
    .flatMap((folder) => {
      const below = folder.path.slice(home.path.length + 1).replaceAll('\\', '/');
      return pick(folder.fileNames).map((name) => ({ folder, name, relative: `${below}/${name}` }));
    });
}

export function olderAgentFiles(home: SourceFolder): OlderFile[] {
  return filesBelow(home, 'agents', (names) => names.filter((name) => /\.agent\.ya?ml$/.test(name)));
}

/** A folder has one `workflow.md` or `workflow.yaml`, or several entry points such as `workflow-edit-prd.md`. */
export function olderWorkflowFiles(home: SourceFolder): OlderFile[] {
  return filesBelow(home, 'workflows', (names) => {
    const only = ['workflow.md', 'workflow.yaml'].find((name) => names.includes(name));
    return only ? [only] : names.filter((name) => /^workflow-[\w-]+\.md$/.test(name));
  });
}

export function holdsOlderFiles(home: SourceFolder): boolean {
  return olderAgentFiles(home).length > 0 || olderWorkflowFiles(home).some(({ name }) => name === 'workflow.md');
}
