import { helpRowsOf, rosterOf } from '../../../modules/describe-module.js';
import type { RosterEntry, Skill } from '../../../modules/module.js';
import { kindOf } from '../../../project/lock/copies.js';
import type { PluginRecord } from '../../../project/lock/plugin-record.js';
import type { PlannedModule } from '../../gather/assemble-modules.js';
import type { Gathered } from '../../gather/gather.js';
import type { Produced } from '../output.js';

export interface DescribedModule extends PlannedModule {
  roster: RosterEntry[];
  record?: PluginRecord;
}

/** Gives each module its help rows and its agents. They follow its source, and not the overrides. */
export function describeModules({ modules, source }: Gathered, plugins: Produced['plugins']): DescribedModule[] {
  const { leftOut } = source;
  const available = new Set(modules.flatMap(({ skills }) => skills.map(({ name }) => name)));
  const described = new Set(modules.flatMap(({ helpRows }) => helpRows.map(({ skill }) => skill)));
  return source.modules.map((module, index) => {
    const plugin = plugins.get(module.definition.code);
    // A skill that replaces another module's takes its place in the help, and gets no second row.
    const replaces = ({ name }: Skill) => leftOut.has(name) && described.has(name);
    const forRows = {
      ...module,
      skills: module.skills.filter((skill) => !replaces(skill) && kindOf({ plugin }, skill.name) === 'skill'),
    };
    const remarks = [...module.remarks];
    const helpRows = helpRowsOf(forRows, { available, leftOut }, (diagnostic) => remarks.push({ diagnostic }));
    const own = new Set(module.skills.map(({ name }) => name));
    const isGone = (name: string) => !own.has(name) && (!available.has(name) || module.leftOut.has(name));
    const roster = rosterOf(module, new Set([...leftOut].filter(isGone)));
    return { ...(modules[index] as PlannedModule), helpRows, roster, remarks, record: plugin };
  });
}
