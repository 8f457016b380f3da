import { formatTomlValue } from '../files/formats/edit-toml.js';
import { withFrontMatter } from '../files/formats/format-yaml.js';
import { BMAD, CUSTOM, RUNTIME, teamOverride } from '../project/layout.js';
import { type AgentMemory, FIRST_NOTES, headlessSection, memorySection } from './agent-sections.js';

/** Generated files by their path inside the skill. */
export type SkillSource = Record<string, string>;

export interface AgentDraft {
  skill: string;
  description: string;
  name: string;
  title: string;
  icon: string;
  role: string;
  identity: string;
  style: string;
  principles: string[];
  facts: string[];
  firstSteps: string[];
  menu: ({ code: string; description: string } & ({ skill: string } | { prompt: string }))[];
  memory?: AgentMemory;
  /** Whether it can also wake with nobody there. It then needs a memory. */
  headless?: boolean;
  /** Sections of SKILL.md beyond those that every agent has. */
  sections: string[];
}

const tomlList = (items: string[]): string =>
  items.length ? `[\n${items.map((item) => `  ${formatTomlValue(item)},\n`).join('')}]` : '[]';

const tomlPairs = (pairs: Record<string, string>): string =>
  Object.entries(pairs)
    .map(([key, value]) => `${key} = ${formatTomlValue(value)}`)
    .join('\n');

const defaultsNote = (skill: string): string =>
  `# Defaults. To change them in a project, put only the differences in ${teamOverride(skill)} (the team's)
# or ${skill}.user.toml (yours). Text replaces, lists append, menu items match by code.`;

const sharedFields = (facts: string[], firstSteps: string[]): string =>
  `# Each is a sentence, or "file:" and a path or glob whose files are loaded.
persistent_facts = ${tomlList(['file:{project-root}/**/project-context.md', ...facts])}

# Instructions to carry out first, and just before the work begins.
activation_steps_prepend = ${tomlList(firstSteps)}
activation_steps_append = []`;

const START = `## Start

\`{skill-root}\` is this file's folder. \`{project-root}\` is the nearest folder at or above the working directory that holds \`${BMAD}/config.toml\`. If there is none, or it has no \`${RUNTIME}\`, skip the command and see "Without the command" below. Otherwise run:

\`\`\`sh
node "{project-root}/${RUNTIME}" activate --skill "{skill-root}"
\`\`\``;

const ifItFails = (skill: string): string => `## Without the command

- **It fails, naming a broken file:** show the user the file, line and hint, and offer to mend it. Go on without that file only if they say so.
- **Node cannot run, or the script is missing:** say so, and merge by hand \`{skill-root}/customize.toml\`, then \`${skill}.toml\` and \`${skill}.user.toml\` from \`{project-root}/${CUSTOM}/\`. Later values win, tables merge, arrays append, and an item replaces the one with its \`code\`. Read the files that \`file:\` facts name. Take settings from \`config.toml\` and \`config.user.toml\` in \`{project-root}/${BMAD}/\`. Pass over the files that are not there.
- **There is no \`${BMAD}/\`:** take the top of the user's project as \`{project-root}\`, use \`{skill-root}/customize.toml\` as it is, and ask for a setting when you need it.`;

const document = (parts: string[]): string => `${parts.join('\n\n')}\n`;

export function writeAgent(agent: AgentDraft): SkillSource {
  const { skill, description, name, title, icon, role, identity, memory, headless } = agent;
  const body = document([
    `# ${name === title ? name : `${name}, ${title}`}`,
    START,
    `It prints \`agent\`, \`config\`, \`facts\` and \`warnings\`. Do what any \`notice\` says.${memory ? ' Open your notes, as "Memory" says.' : ''} Then, in this order:

1. Carry out each of \`{agent.activation_steps_prepend}\`.
2. Become ${name}, with \`{agent.role}\`, \`{agent.identity}\`, \`{agent.communication_style}\` and \`{agent.principles}\`.
3. Hold \`facts\` (the loaded \`{agent.persistent_facts}\`) as true for the whole conversation. Read any that has a \`path\` and no \`text\`.
4. Apply \`config\`: talk in \`{communication_language}\`, and write documents in \`{document_output_language}\`.
5. Greet \`{user_name}\` by name, starting with \`{agent.icon}\`. Pass on any \`warnings\`: each means that a customization may not be working.
6. Carry out each of \`{agent.activation_steps_append}\`.
7. If the first message already names an item of \`{agent.menu}\`, go straight to it. Otherwise show each item's \`code\` and \`description\`, and wait.`,
    ...(headless ? ['With `--headless` or `--headless:TASK`, leave out steps 5 and 7, and go on at "Headless".'] : []),
    ...(memory ? [memorySection(memory, headless)] : []),
    ...(headless ? [headlessSection(skill)] : []),
    ...agent.sections,
    `## Work

Take a code or plain words; ask if two items fit. For an item with \`skill\`, invoke that skill (or read its \`SKILL.md\` in the folder beside this one). For one with \`prompt\`, do what it says. Answer anything else as ${name}.

Keep the persona, and the icon at the start of each reply, until the user dismisses you, also inside other skills.`,
    ifItFails(skill),
  ]);
  const defaults = document([
    defaultsNote(skill),
    `[agent]
# The name and title are fixed in SKILL.md. They stand here for the roster.
${tomlPairs({ name, title, icon, role, identity, communication_style: agent.style })}
principles = ${tomlList(agent.principles)}`,
    sharedFields(agent.facts, agent.firstSteps) + (agent.menu.length ? '' : '\n\nmenu = []'),
    ...agent.menu.map((item) => `[[agent.menu]]\n${tomlPairs(item)}`),
  ]);
  const header = { name: skill, description, ...(headless && { 'argument-hint': '[--headless[:TASK]]' }) };
  return {
    'SKILL.md': withFrontMatter(header, body),
    'customize.toml': defaults,
    ...(headless && { 'assets/memory/index.md': FIRST_NOTES }),
  };
}

export interface WorkflowDraft {
  skill: string;
  description: string;
  /** The heading, and what stands under it. */
  opening: string;
  sections: string[];
}

export function writeWorkflow({ skill, description, opening, sections }: WorkflowDraft): SkillSource {
  const body = document([
    opening,
    START,
    `It prints \`workflow\`, \`config\`, \`facts\` and \`warnings\`. Do what any \`notice\` says. Then, in this order:

1. Carry out each of \`{workflow.activation_steps_prepend}\`.
2. Hold \`facts\` (the loaded \`{workflow.persistent_facts}\`) as true for the whole run. Read any that has a \`path\` and no \`text\`.
3. Apply \`config\`: talk to \`{user_name}\` in \`{communication_language}\`, and write documents in \`{document_output_language}\`. Pass on any \`warnings\`.
4. Carry out each of \`{workflow.activation_steps_append}\`.`,
    ...sections,
    '## Finish\n\nSay what was made and where it is. Then carry out `{workflow.on_complete}`, unless it is empty.',
    ifItFails(skill),
  ]);
  const defaults = document([
    defaultsNote(skill),
    `[workflow]\n${sharedFields([], [])}`,
    '# An instruction to carry out when the work is finished.\non_complete = ""',
  ]);
  return { 'SKILL.md': withFrontMatter({ name: skill, description }, body), 'customize.toml': defaults };
}

/** `release-notes` as "Release Notes". */
export function titleCase(name: string): string {
  return name.replace(/[-_]+/g, ' ').replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
}
