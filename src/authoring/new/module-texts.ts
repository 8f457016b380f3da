import { formatYaml, withFrontMatter } from '../../files/formats/format-yaml.js';
import { splitFrontMatter } from '../../files/formats/read-front-matter.js';
import { oneLine } from '../../modules/older/older-agent.js';
import { BMAD } from '../../project/layout.js';
import { readProse } from '../read-prose.js';
import type { RowSubject } from './derive-rows.js';

export interface ModuleFacts {
  code: string;
  name: string;
  description: string;
  version: string;
}

export const REGISTER_SCRIPT = 'scripts/register.cjs';

export function definitionText({ code, name, description, version }: ModuleFacts): string {
  return `${formatYaml({ code, name, description, module_version: version })}
# A question to ask at setup looks like this. Skills use the answer as {reports_folder}.
# reports_folder:
#   prompt: Which folder should reports go in?
#   default: "{output_folder}/reports"
#   result: "{project-root}/{value}"
#
# directories:
#   - "{reports_folder}"
`;
}

const SETUP_STEPS = `\`{skill-root}\` is this file's folder. \`{project-root}\` is the nearest folder at or above the working directory that holds \`_bmad/\`, or else the top of the user's project. Run:

\`\`\`sh
node "{skill-root}/${REGISTER_SCRIPT}" --check --project-root "{project-root}"
\`\`\``;

const REGISTER_STEPS = `1. Put its \`questions\` to the user in one message, each with its \`default\`, so that "yes" accepts them all. Ask nothing if there are none, if \`status\` is \`outdated\`, or with \`--headless\`.
2. Run the same command without \`--check\`. Give the answers that differ from the defaults with \`--answers\`, as one JSON object of keys and values. Where the shell makes quoting hard, put the JSON in a file and give \`--answers @FILE\`.
3. Tell the user what was set up, and pass on the \`greeting\` and any \`warnings\`. If it fails, show its message and hint. Never write the configuration by hand instead.`;

/** The section that makes one skill a module that registers itself. */
const STANDALONE_SECTION = `## Setup

${SETUP_STEPS}

If \`status\` is \`ready\` and the user did not ask for \`setup\` or \`configure\`, go on with the work. Otherwise, first:

${REGISTER_STEPS}`;

/** The section that sends a skill to its module's setup skill. */
export function memberSection(code: string, registrar: string): string {
  return `## Setup

First look for \`[modules.${code}]\` in \`{project-root}/${BMAD}/config.toml\`, at or above the working directory. If the file or that table is missing, this module is not set up here: say so, and invoke the \`${registrar}\` skill (or read its \`SKILL.md\` in the folder beside this one) before you go on, with \`--headless\` if you were given that. If that skill is not installed, ask for each setting when you need it.`;
}

/** Puts the section before the first one that is there, so that an agent meets it before anything that needs it. */
export function withSetupSection(skillText: string, section = STANDALONE_SECTION): string {
  const lines = skillText.split('\n');
  const bodyLine = splitFrontMatter(skillText, '')?.bodyLine ?? 1;
  const first = readProse(skillText).findIndex(
    ({ number, text, fence }) => number >= bodyLine && fence === undefined && text.startsWith('## '),
  );
  if (first === -1) return `${skillText.trimEnd()}\n\n${section}\n`;
  return lines.toSpliced(first, 0, section, '').join('\n');
}

/** Takes the section out again, unless it was edited. */
export function withoutSetupSection(skillText: string): string {
  return skillText.replace(`${STANDALONE_SECTION}\n\n`, '').replace(`\n${STANDALONE_SECTION}\n`, '');
}

export function setupDescription({ code, name }: ModuleFacts): string {
  return `Sets up the ${name} module in this project. Use when the user asks to set up or configure ${code}, or before the first use of one of its skills.`;
}

export function setupSkillText(facts: ModuleFacts): string {
  const body = `# Set up ${facts.name}

Registering writes the module's settings and help rows into the project. It copies no skill, keeps other modules' entries, and can be run again at any time. The questions are in \`assets/module.yaml\` and the rows in \`assets/module-help.csv\`.

${SETUP_STEPS}

If \`status\` is \`ready\`, the module is registered and each default is its present value. Say so, and go on only if the user asked for \`setup\` or \`configure\`. Then:

${REGISTER_STEPS}
`;
  return withFrontMatter({ name: `${facts.code}-setup`, description: setupDescription(facts) }, body);
}

export function readmeText({ name, description }: ModuleFacts, skills: RowSubject[], registrar: string): string {
  const rows = skills.map((skill) => `| \`${skill.name}\` | ${oneLine(skill.description).replaceAll('|', '\\|')} |`);
  return `# ${name}

${description}

| Skill | What it does |
|---|---|
${rows.join('\n')}

## Install

In a project, give this folder or its git URL to bmad:

\`\`\`sh
bmad add SOURCE
\`\`\`

Without bmad, copy the skill folders into your AI tool's skills folder, or add this repository as a Claude Code plugin marketplace. Then ask for \`${registrar}\` with the word \`setup\`. That needs Node 20.12 or later.
`;
}
