import { type HelpRow, helpRow, META_SKILL } from '../catalog/help-row.js';
import type { Warn } from '../files/errors.js';
import { valueText } from '../files/values.js';
import type { Module, RosterEntry, Skill } from './module.js';

/** The columns of agent-manifest.csv, with the `[agent]` field that each shows. */
export const AGENT_FIELDS = {
  displayName: 'name',
  title: 'title',
  icon: 'icon',
  role: 'role',
  identity: 'identity',
  communicationStyle: 'communication_style',
  principles: 'principles',
};

export function agentField({ agent }: Skill, field: string): string {
  const value = agent?.get(field) ?? '';
  return (Array.isArray(value) ? value.map(valueText).join(' ') : valueText(value)).trim();
}

/** The declared agents, and one derived from its `[agent]` table for each agent skill that is not declared. */
export function rosterOf({ definition, skills }: Module, leftOut: ReadonlySet<string>): RosterEntry[] {
  const declared = definition.roster.filter(({ code }) => !leftOut.has(code));
  const undeclared = skills.filter((skill) => skill.agent && !declared.some(({ code }) => code === skill.name));
  const derived = undeclared.map((skill) => ({
    code: skill.name,
    team: definition.code,
    name: agentField(skill, 'name'),
    title: agentField(skill, 'title'),
    icon: agentField(skill, 'icon'),
    description: skill.description,
  }));
  return [...declared, ...derived];
}

/** A module that is held has no bmod.toml at hand, so its record is known by its name. */
const isRecord = ({ name, bmod, files }: Skill): boolean =>
  bmod ? bmod.isRecord : name.startsWith('bmod-') && files.has('bmod.toml');

/** A module's rows for the skills in `available`, and a row from the front matter for each of its skills with none. */
export function helpRowsOf(
  { definition, skills, helpRows }: Module,
  { available, leftOut }: { available: ReadonlySet<string>; leftOut: ReadonlySet<string> },
  warn: Warn,
): HelpRow[] {
  const label = helpRows.find((row) => row.module)?.module ?? definition.name;
  const rows = helpRows.filter(({ skill }) => skill === META_SKILL || available.has(skill));
  const strays = helpRows.filter((row) => !rows.includes(row) && !leftOut.has(row.skill));
  if (strays.length) {
    const names = new Set(strays.map((row) => row.skill || `"${row['display-name']}"`));
    warn({
      code: 'help-row-without-skill',
      message: `the help rows of ${definition.code} for ${[...names].join(', ')} name no installed skill, and are left out`,
      hint: "Correct or remove them in the module's module-help.csv.",
    });
  }
  const described = new Set(rows.map(({ skill }) => skill));
  const derived = skills
    .filter((skill) => !described.has(skill.name) && !skill.shim && !isRecord(skill))
    .map((skill) =>
      helpRow({
        skill: skill.name,
        'display-name': agentField(skill, 'title') || skill.name,
        description: skill.description,
        phase: 'anytime',
        required: 'false',
      }),
    );
  return [...rows, ...derived].map((row) => ({ ...row, module: row.module || label }));
}
