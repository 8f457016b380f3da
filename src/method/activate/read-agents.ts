import path from 'node:path';
import { BmadError, type Warn } from '../../files/errors.js';
import { isFile } from '../../files/probe.js';
import { fromPlain, isTable, type Table, tableAt, type Value } from '../../files/values.js';
import { createFactFinder } from '../../overrides/find-facts.js';
import type { SkillLocation } from '../../overrides/locate-skill.js';
import { resolveSkill } from '../../overrides/resolve-skill.js';
import { listInstalledSkills, removedSkills } from '../../project/installed-skills.js';
import { expandAll } from './expand-all.js';
import { loadFacts } from './load-facts.js';

const PERSONA = ['name', 'title', 'icon', 'description', 'role', 'identity', 'communication_style', 'principles'];

const personaOf = (table: Table): Table => new Map([...table].filter(([key]) => PERSONA.includes(key)));

/** The persona and facts of an agent, as customized. Nothing for a skill of another kind. */
function readAgent(location: SkillLocation, config: Table, warn: Warn): Table | undefined {
  if (!isFile(path.join(location.folder, 'customize.toml'))) return undefined;
  const resolution = resolveSkill(location, warn);
  const defaults = resolution.layers[0]?.table;
  if (!defaults?.has('agent')) return undefined;
  const finder = createFactFinder(resolution, config);
  const persona = personaOf(tableAt(resolution.values, ['agent']));
  // An override cannot rename an agent.
  for (const [key, value] of tableAt(defaults, ['agent']))
    if (key === 'name' || key === 'title') persona.set(key, value);
  // Most agents load the same files, so they are named here and not printed once for each.
  const facts = loadFacts(resolution, 'agent', finder, warn).map((fact) =>
    'path' in fact ? { path: fact.path } : fact,
  );
  return (expandAll(persona, finder.lookup) as Table).set('facts', fromPlain(facts));
}

/**
 * Everyone who can join a discussion: the installed agents, then those who exist only as `[agents.NAME]` in the
 * configuration. A skill whose files cannot be read is left out with a warning, so no agent speaks without its rules.
 */
export function readAgents(root: string, config: Table, warn: Warn, packages?: string[]): Value[] {
  const roster = tableAt(config, ['agents']);
  const installed = listInstalledSkills(root);
  const agents: Value[] = [];
  for (const skill of installed.values()) {
    try {
      const agent = readAgent({ name: skill.name, folder: skill.folder, projectRoot: root, packages }, config, warn);
      const entry = personaOf(tableAt(roster, [skill.name]));
      if (agent || entry.size) agents.push(new Map([['skill', skill.name], ...entry, ...(agent ?? [])]));
    } catch (error) {
      if (!(error instanceof BmadError)) throw error;
      warn({ ...error.diagnostic, message: `${skill.name} is left out: ${error.diagnostic.message}` });
    }
  }
  const removed = removedSkills(root);
  for (const [name, entry] of roster) {
    if (isTable(entry) && !installed.has(name) && !removed.includes(name)) {
      agents.push(new Map([['name', name], ...personaOf(entry)]));
    }
  }
  return agents;
}
