// Help rows for the skills that have none, from what the skills already say of themselves.
import { type HelpRow, helpRow } from '../../catalog/help-row.js';
import { agentField } from '../../modules/describe-module.js';
import type { Skill } from '../../modules/module.js';
import { oneLine } from '../../modules/older/older-agent.js';
import { titleCase } from '../../modules/write-skill.js';
import type { Capability } from '../read-manifest.js';
import { type MenuItem, menuOf } from '../read-menu.js';

export interface RowSubject {
  name: string;
  description: string;
  /** An agent's title. */
  title?: string;
  menu?: MenuItem[];
  capabilities?: Capability[];
}

export function rowSubject(skill: Skill): RowSubject {
  return { name: skill.name, description: skill.description, title: agentField(skill, 'title'), menu: menuOf(skill) };
}

export interface DerivedRows {
  rows: HelpRow[];
  /** The menu codes that nothing declared, by `skill` or `skill:action`. */
  invented: Map<string, string>;
  warnings: string[];
}

/** Two letters that recall `title`: its initials if they are free, else its first letter and a later one. */
export function menuCode(title: string, taken: ReadonlySet<string>): string {
  const words = title.toUpperCase().match(/[A-Z]+/g) ?? ['X'];
  const [first, ...rest] = words.join('');
  const seconds = [...words.slice(1).map((word) => word[0]), ...rest];
  for (let n = 0; ; n++) {
    const code = `${first}${seconds[n] ?? n - seconds.length + 1}`;
    if (!taken.has(code)) return code;
  }
}

const labelOf = ({ skill, action }: Pick<HelpRow, 'skill' | 'action'>) => (action ? `${skill}:${action}` : skill);

const ownCapabilities = ({ name, capabilities = [] }: RowSubject) =>
  capabilities.filter(({ skill }) => !skill || skill === name);

/** A skill that does one thing needs no action to tell its rows apart. */
const actionOf = (subject: RowSubject, { name }: Capability) => (ownCapabilities(subject).length > 1 ? name : '');

/** A manifest orders by the name of a skill or of a capability. A row needs `skill` or `skill:action`. */
function orderCell(names: string[], subject: RowSubject, skills: RowSubject[]): string {
  const labels = names.map((name) => {
    if (skills.some((skill) => skill.name === name)) return name;
    for (const skill of [subject, ...skills]) {
      const found = skill.capabilities?.find((capability) => capability.name === name);
      if (found) return found.skill || labelOf({ skill: skill.name, action: actionOf(skill, found) });
    }
    return name;
  });
  return labels.join('|');
}

/** A row for each capability of the skill, or else one row. The menu code is empty if nothing declares one. */
function declaredRows(subject: RowSubject, skills: RowSubject[], moduleCode: string): HelpRow[] {
  const { name, description, title } = subject;
  const onMenu = skills.flatMap(({ menu = [] }) => menu).find(({ skill, hidden }) => skill === name && !hidden);
  const plain = helpRow({
    skill: name,
    'display-name': title || titleCase(name.replace(new RegExp(`^(bmad-)?(${moduleCode}-)?`), '')),
    'menu-code': onMenu?.code,
    description: oneLine(description).replace(/(?<=\.) Use (when|for)\b.*/, ''),
    phase: 'anytime',
    required: 'false',
  });
  const own = ownCapabilities(subject);
  const offered = skills.flatMap(({ capabilities = [] }) => capabilities).filter(({ skill }) => skill === name);
  const rows = (own.length ? own : offered.slice(0, 1)).map((capability) => {
    const action = actionOf(subject, capability);
    return {
      ...plain,
      action,
      'display-name': action ? titleCase(action) : plain['display-name'],
      'menu-code': capability.code || (action ? '' : plain['menu-code']),
      description: oneLine(capability.description) || plain.description,
      args: capability.headless ? '[--headless]' : '',
      phase: capability.phase || plain.phase,
      'preceded-by': orderCell(capability.after, subject, skills),
      'followed-by': orderCell(capability.before, subject, skills),
      required: String(capability.required),
      'output-location': capability.outputLocation.replace(/^\{(\w+)\}$/, '$1'),
    };
  });
  return rows.length ? rows : [plain];
}

export function deriveRows(
  { code, name, skills }: { code: string; name: string; skills: RowSubject[] },
  present: HelpRow[],
): DerivedRows {
  const rows = skills
    .filter((subject) => !present.some(({ skill }) => skill === subject.name))
    .flatMap((subject) => declaredRows(subject, skills, code))
    .map((row) => ({ ...row, module: present[0]?.module || name }));
  const holders = new Map(present.map((row) => [row['menu-code'].toUpperCase(), labelOf(row)]));
  // A new code must not mean something else on an agent's menu, nor take one that a later row declares.
  const onMenus = skills.flatMap(({ menu = [], capabilities = [] }) => [...menu, ...capabilities]);
  const taken = new Set([...holders.keys(), ...onMenus.map((item) => item.code.toUpperCase())]);
  const derived: DerivedRows = { rows, invented: new Map(), warnings: [] };
  for (const row of rows) {
    const [label, declared] = [labelOf(row), row['menu-code']];
    const holder = declared && holders.get(declared.toUpperCase());
    if (!declared || holder) {
      row['menu-code'] = menuCode(row['display-name'], taken);
      taken.add(row['menu-code']);
      derived.invented.set(label, row['menu-code']);
    }
    holders.set(row['menu-code'].toUpperCase(), label);
    if (holder) derived.warnings.push(`${holder} has the menu code ${declared}, so ${label} got ${row['menu-code']}.`);
    if (row.required === 'true') {
      derived.warnings.push(`${label} is required. Fill in the outputs of its help row, or it is never seen as done.`);
    }
  }
  return derived;
}
