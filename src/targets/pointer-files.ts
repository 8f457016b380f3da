import { withFrontMatter } from '../files/formats/format-yaml.js';
import type { Skill } from '../modules/module.js';
import type { Tool } from './tools.js';

interface PointerKind {
  folder: string;
  ending: string;
  wants(skill: Skill): boolean;
  body(skill: Skill, tool: Tool): string;
}

const POINTERS = new Map<string, PointerKind>([
  [
    'opencode',
    {
      folder: '.opencode/commands',
      ending: '.md',
      // OpenCode makes a command of each skill by itself, and this file would replace it with dead text. It is known
      // only so that the ones that earlier installers wrote are removed.
      wants: () => false,
      body: ({ name }) => `@skills/${name}\n`,
    },
  ],
  [
    'github-copilot',
    {
      folder: '.github/agents',
      ending: '.agent.md',
      wants: ({ agent }) => agent !== undefined,
      body: ({ name }, { projectFolder }) =>
        `This agent is defined in \`${projectFolder}/${name}/SKILL.md\`, under the project root. Read all of that file first, then do as it says.\n`,
    },
  ],
]);

export const POINTER_FOLDERS = [...POINTERS.values()].map(({ folder }) => folder);

/** The small file that points `tool` to `skill`, as an installer writes it. */
export function knownPointer(tool: Tool, skill: Skill): { path: string; text: string } | undefined {
  const kind = POINTERS.get(tool.id);
  const [path] = pointerNames(tool, skill.name);
  return kind && path
    ? { path, text: withFrontMatter({ description: skill.description }, kind.body(skill, tool)) }
    : undefined;
}

/** The small file through which `tool` finds `skill`, if it needs one. */
export function pointerFile(tool: Tool, skill: Skill): { path: string; text: string } | undefined {
  return POINTERS.get(tool.id)?.wants(skill) ? knownPointer(tool, skill) : undefined;
}

/** Where the pointer to a skill of this name would be. */
export function pointerNames(tool: Tool, skill: string): string[] {
  const kind = POINTERS.get(tool.id);
  return kind ? [`${kind.folder}/${skill}${kind.ending}`] : [];
}
