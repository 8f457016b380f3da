import { allConfig, type Lookup } from '../config/config-tokens.js';
import { flatConfig, readConfig } from '../config/read-config.js';
import { checkResolution, menuSkill } from '../customize/check/check-resolution.js';
import { createFactFinder } from '../customize/find-facts.js';
import type { SkillLocation } from '../customize/locate-skill.js';
import { resolveSkill } from '../customize/resolve-skill.js';
import type { Diagnostic, Warn } from '../files/errors.js';
import { expandTokens } from '../files/expand-tokens.js';
import { fromPlain, isTable, type Table, tableAt, type Value } from '../files/values.js';
import { removedSkills } from '../project/installed-skills.js';
import { loadFacts } from './load-facts.js';

const KINDS = ['agent', 'workflow'];

function expandAll(value: Value, lookup: Lookup): Value {
  if (typeof value === 'string') return expandTokens(value, lookup);
  if (Array.isArray(value)) return value.map((item) => expandAll(item, lookup));
  return isTable(value) ? new Map([...value].map(([key, item]) => [key, expandAll(item, lookup)])) : value;
}

/** An agent must not offer a skill that the project has removed. */
function pruneMenu(agent: Table, removed: string[]): void {
  const menu = agent.get('menu');
  const isOffered = (item: Value) => !removed.includes(menuSkill(item) ?? '');
  if (Array.isArray(menu)) agent.set('menu', menu.filter(isOffered));
}

/** Drops the keys that are undefined, which `fromPlain` would turn into empty text. */
const fromData = (data: unknown): Value => fromPlain(JSON.parse(JSON.stringify(data)));

/**
 * All that a skill needs to start: its resolved tables, `config`, `inputs`, `warnings` and `facts`. Facts come last,
 * because they are what an AI tool that cuts long output short can best do without.
 */
export async function activateSkill(
  location: SkillLocation,
  vars: ReadonlyMap<string, string>,
  report: Warn,
): Promise<Table> {
  const warnings = new Map<string, Diagnostic>();
  const warn: Warn = (diagnostic) => {
    warnings.set(JSON.stringify(diagnostic), diagnostic);
    report(diagnostic);
  };
  const resolution = resolveSkill(location, warn);
  const values: Table = location.projectRoot ? readConfig(location.projectRoot, warn).values : new Map();
  if (!values.has('core')) {
    const hint = 'Run `bmad install` in the project, or use the bmad-init skill.';
    warn({ code: 'no-config', message: 'this project has no bmad configuration', hint });
  }
  const finder = createFactFinder(location, values);
  const { root, module, lookup } = finder;
  checkResolution(resolution, warn, finder);

  const result = expandAll(resolution.values, lookup) as Table;
  pruneMenu(tableAt(result, ['agent']), removedSkills(root));
  // A skill that bmad did not install has no known module, and may need any module's folders.
  result.set('config', expandAll(module ? flatConfig(values, module) : allConfig(values), lookup));
  const workflow = tableAt(resolution.values, ['workflow']);
  if (workflow.has('inputs')) {
    const { discoverInputs } = await import('../documents/discover-inputs.js');
    result.set('inputs', fromData(discoverInputs(workflow, { root, lookup, vars, warn })));
  }
  const kind = KINDS.find((name) => resolution.layers[0]?.table.has(name));
  const facts = (kind ? [kind] : KINDS).flatMap((name) => loadFacts(resolution, name, finder, warn));
  return result.set('warnings', fromData([...warnings.values()])).set('facts', fromData(facts));
}
