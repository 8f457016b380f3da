import type { HelpRow } from '../../catalog/help-row.js';
import type { HelpEntry } from '../../catalog/read-help-rows.js';
import { slug } from '../../project/names.js';

/** The skills of an older module, by each way in which a help row may name one. */
export interface RowTargets {
  known(skill: string): boolean;
  /** By the path at which its file is installed. */
  skillFor(installed: string): string | undefined;
  /** By the agent's file name, its own name and its title, each as a slug. */
  agents: Map<string, string>;
  /** The workflows whose file no row names, by their folder's name as a slug. */
  workflows: Map<string, string>;
}

/** A row with no file is on its agent's menu. With no agent either, only its name or its command says what it offers. */
function skillWithoutFile({ row, agent }: HelpEntry, { agents, workflows, known }: RowTargets): string | undefined {
  if (known(row.skill)) return undefined;
  // The cell may be a command, as in bmad:mwm:agent:coach.
  if (agent) return known(agent) ? agent : agents.get(slug(agent.split(':').at(-1) ?? '', 64));
  const command = slug(row.skill, 200);
  const [, byCommand] = [...workflows].find(([folder]) => command.endsWith(`-${folder}`)) ?? [];
  return workflows.get(slug(row['display-name'], 64)) ?? byCommand;
}

/** The row, naming the skill that does its work today. An agent's rows are told apart by their action. */
export function pointRow(entry: HelpEntry, targets: RowTargets): HelpRow {
  const { row, workflowFile, agent } = entry;
  const skill = workflowFile ? targets.skillFor(workflowFile) : skillWithoutFile(entry, targets);
  if (!skill) return row;
  const isAgent = workflowFile ? [...targets.agents.values()].includes(skill) : agent !== '';
  return { ...row, skill, action: row.action || (isAgent ? row['menu-code'] : '') };
}
