import type { ListedModule, ListedSkill, SourceList } from '../../install/inspect/list-source.js';
import { plural } from '../output.js';
import { countedParts } from '../print/print-sources.js';

/** A line of the picker. One that names nothing stands for the whole source. */
export interface Row {
  label: string;
  hint: string;
  module?: string;
  skill?: string;
  /** The module that a skill is listed under. */
  within?: string;
}

const isUsable = ({ problem, shim, internal }: ListedSkill) => !problem && !shim && !internal;

const skillRow = ({ name, clash, path, description }: ListedSkill): Row => ({
  skill: clash ? path : name,
  label: clash ? `${name} (${path})` : name,
  hint: description,
});

/** A module heads its skills, or stands for its only one. */
function moduleRows({ code, description, skills, parts }: ListedModule): Row[] {
  const [only] = skills;
  if (only && skills.length === 1) {
    const label = [only.name === code ? '1 skill' : only.name, ...countedParts(parts)].join(', ');
    return [{ module: code, label: `${code}: ${label}`, hint: only.description }];
  }
  const head = {
    module: code,
    label: `${code}: ${[plural(skills.length, 'skill'), ...countedParts(parts)].join(', ')}`,
    hint: description,
  };
  return [head, ...skills.map(skillRow).map((row) => ({ ...row, label: `  ${row.label}`, within: code }))];
}

/** The rows for what a source has and the project lacks. `present` has the names of skills and of plugins. */
export function rowsOf({ modules, withoutSkills, elsewhere }: SourceList, present: ReadonlySet<string>): Row[] {
  const offers = modules
    .filter(({ extension }) => !extension)
    .map((module) => ({ ...module, skills: module.skills.filter((one) => isUsable(one) && !present.has(one.name)) }))
    .filter(({ skills }) => skills.length);
  const skills = [
    ...new Map(offers.flatMap((one) => one.skills.map(skillRow)).map((row) => [row.skill, row])).values(),
  ];
  const hasSome = modules.some((module) => module.skills.some(({ name }) => present.has(name)));
  const all = {
    label: `All ${skills.length}${hasSome ? ' other' : ''} skills`,
    hint: 'and those that are added later',
  };
  const named = (name: string, what: string, hint: string) =>
    present.has(name) ? [] : { module: name, label: `${name}: ${what}`, hint };
  const plugins = [
    ...withoutSkills.flatMap(({ name, parts, description }) =>
      named(name, countedParts(parts).join(', '), description),
    ),
    ...elsewhere.flatMap(({ name, address, description }) =>
      address ? named(name, 'fetched from elsewhere', description) : [],
    ),
  ];
  const isFlat = modules.length < 2 && !plugins.length;
  return [...(skills.length > 1 ? [all] : []), ...(isFlat ? skills : offers.flatMap(moduleRows)), ...plugins];
}
