import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { readText } from '../../files/read-text.js';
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

const AGENT_YAML = /\.agent\.ya?ml$/;

/** `pm` for `pm.agent.yaml` and for `pm.md`. */
export const stemOf = (fileName: string): string => fileName.split('.')[0] as string;

export const isAgentYaml = ({ name }: OlderFile): boolean => AGENT_YAML.test(name);

/** Only its text tells such an agent from a note, or from a subagent of a plugin, which is Markdown in `agents/` too. */
function holdsAgent({ folder, name, relative }: OlderFile): boolean {
  if (/^readme\./i.test(name) || relative.includes('-sidecar/')) return false;
  try {
    const text = readText(folder.file(name) as string, ignoreWarnings);
    if (name.endsWith('.xml')) return /<agent[\s>]/.test(text);
    const isXml = /^\s*<agent[\s>]/m.test(text) && /<(persona|menu|cmds|commands)[\s>]/.test(text);
    return isXml || (/^agent:\s*$/m.test(text) && /^\s*(persona|metadata|commands):/m.test(text));
  } catch (error) {
    if (error instanceof BmadError) return false;
    throw error;
  }
}

/** The agents of every older form. An XML or Markdown file with the name of a `*.agent.yaml` was compiled from that. */
export function olderAgentFiles(home: SourceFolder): OlderFile[] {
  const files = filesBelow(home, 'agents', (names) => names.filter((name) => /\.(ya?ml|xml|md)$/.test(name)));
  const sources = files.filter(isAgentYaml);
  const stems = new Set(sources.map(({ name }) => stemOf(name)));
  return [...sources, ...files.filter((file) => !stems.has(stemOf(file.name)) && holdsAgent(file))];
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
