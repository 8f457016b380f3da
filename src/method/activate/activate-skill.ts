import type { Diagnostic, Warn } from '../../files/errors.js';
import { relativePath } from '../../files/paths.js';
import { fromPlain, type Table, tableAt, type Value, valueAt } from '../../files/values.js';
import { checkResolution, menuSkill } from '../../overrides/check/check-resolution.js';
import { allConfig } from '../../overrides/config/config-tokens.js';
import { flatConfig, readConfig } from '../../overrides/config/read-config.js';
import { createFactFinder } from '../../overrides/find-facts.js';
import type { SkillLocation } from '../../overrides/locate-skill.js';
import { resolveSkill } from '../../overrides/resolve-skill.js';
import { removedSkills } from '../../project/installed-skills.js';
import { BMAD, UNMANAGED_FOLDERS } from '../../project/layout.js';
import { expandAll } from './expand-all.js';
import type { Fact } from './fit-output.js';
import { loadFacts } from './load-facts.js';

const KINDS = ['agent', 'workflow'];

/** An agent must not offer an item that is hidden, or a skill that the project has removed. */
function pruneMenu(agent: Table, removed: string[]): void {
  const menu = agent.get('menu');
  const isOffered = (item: Value) => valueAt(item, ['hidden']) !== true && !removed.includes(menuSkill(item) ?? '');
  if (Array.isArray(menu)) agent.set('menu', menu.filter(isOffered));
}

/** Drops the keys that are undefined, which `fromPlain` would turn into empty text. */
const fromData = (data: unknown): Value => fromPlain(JSON.parse(JSON.stringify(data)));

/**
 * Takes the guide out of `facts`, and gives its path. The guide is the first fact, if that is a `*-guide.md` in a
 * module's folder. Any other file may be new to the agent, so it stays.
 */
function takeGuide(facts: Fact[], root: string): string | undefined {
  const [first] = facts;
  if (!first || !('path' in first)) return undefined;
  const [top, folder = '', ...rest] = relativePath(root, first.path).split('/');
  if (top !== BMAD || UNMANAGED_FOLDERS.includes(folder) || !rest.at(-1)?.endsWith('-guide.md')) return undefined;
  facts.shift();
  return first.path;
}

export interface ActivateOptions {
  /** Variables that pick among a workflow's inputs. */
  vars: ReadonlyMap<string, string>;
  /** Leave out the patterns that facts and inputs were found by. */
  brief?: boolean;
  /** Name the module's guide, and leave its text out. */
  haveGuide?: boolean;
  /** Add the installed agents. */
  agents?: boolean;
}

export interface Activation {
  /** The skill's resolved tables, `config`, `inputs`, `agents` and `warnings`. */
  result: Table;
  facts: Fact[];
  warnings: Diagnostic[];
}

/** All that a skill needs to start. */
export async function activateSkill(
  location: SkillLocation,
  { vars, brief, haveGuide, agents }: ActivateOptions,
): Promise<Activation> {
  const warnings = new Map<string, Diagnostic>();
  const warn: Warn = (diagnostic) => void warnings.set(JSON.stringify(diagnostic), diagnostic);
  const resolution = resolveSkill(location, warn);
  const values: Table = location.projectRoot
    ? readConfig(location.projectRoot, warn, location.packages).values
    : new Map();
  if (!values.has('core')) {
    const hint = 'Run `bmad install --modules core` in the project, or use the bmad-init skill.';
    warn({ code: 'no-config', message: 'this project has no bmad configuration', hint });
  }
  const finder = createFactFinder(location, values);
  const { root, module, lookup } = finder;
  checkResolution(resolution, warn, finder);

  const result = expandAll(resolution.values, lookup) as Table;
  // The installer has applied this table to the skill's files.
  result.delete('skill');
  pruneMenu(tableAt(result, ['agent']), removedSkills(root));
  // A skill that bmad did not install has no known module, and may need any module's folders.
  result.set('config', expandAll(module ? flatConfig(values, module) : allConfig(values), lookup));
  const workflow = tableAt(resolution.values, ['workflow']);
  if (workflow.has('inputs')) {
    const { discoverInputs } = await import('../documents/discover-inputs.js');
    const inputs = discoverInputs(workflow, { root, lookup, vars, warn });
    const unsaid = { strategy: undefined, source: undefined };
    result.set('inputs', fromData(brief ? inputs.map((input) => ({ ...input, ...unsaid })) : inputs));
    if (brief) tableAt(result, ['workflow']).delete('inputs');
  }
  const older = workflow.get('workflow_yaml');
  if (typeof older === 'string') {
    const { resolveWorkflowYaml } = await import('./resolve-workflow-yaml.js');
    result.set('definition', fromData(resolveWorkflowYaml(older, { root, values, lookup, vars, warn })));
  }
  if (agents) {
    const { readAgents } = await import('./read-agents.js');
    result.set('agents', readAgents(root, values, warn, location.packages));
  }
  const kind = KINDS.find((name) => resolution.layers[0]?.table.has(name));
  const kinds = kind ? [kind] : KINDS;
  const facts = kinds.flatMap((name) => loadFacts(resolution, name, finder, warn));
  const guide = haveGuide ? takeGuide(facts, root) : undefined;
  if (guide) result.set('guide', guide);
  if (brief) for (const name of kinds) tableAt(result, [name]).delete('persistent_facts');
  const all = [...warnings.values()];
  return { result: result.set('warnings', fromData(all)), facts, warnings: all };
}
