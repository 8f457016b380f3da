import { withFrontMatter } from '../files/formats/format-yaml.js';
import type { Skill } from '../modules/module.js';
import type { Tool } from './tools.js';

interface PointerKind {
  folder: string;
  ending: string;
  wants(skill: Skill): boolean;
  body(skill: Skill, tool: Tool): string;
}

/** A command file of one of these names would replace OpenCode's own command. */
const OPENCODE_COMMANDS = new Set(
  (
    'agents clear commands compact connect continue copy details editor exit export fork help init mcps models new q ' +
    'quit redo rename resume review sessions share skills status summarize theme themes thinking timeline undo unshare'
  ).split(' '),
);

const POINTERS = new Map<string, PointerKind>([
  [
    'opencode',
    {
      folder: '.opencode/commands',
      ending: '.md',
      wants: ({ name }) => !OPENCODE_COMMANDS.has(name),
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

/** The small file through which `tool` finds `skill`, if it needs one. */
export function pointerFile(tool: Tool, skill: Skill): { path: string; text: string } | undefined {
  const kind = POINTERS.get(tool.id);
  const [path] = pointerNames(tool, skill.name);
  if (!path || !kind?.wants(skill)) return undefined;
  const text = withFrontMatter({ description: skill.description }, kind.body(skill, tool));
  return { path, text };
}

/** Where the pointer to a skill of this name would be. */
export function pointerNames(tool: Tool, skill: string): string[] {
  const kind = POINTERS.get(tool.id);
  return kind ? [`${kind.folder}/${skill}${kind.ending}`] : [];
}
