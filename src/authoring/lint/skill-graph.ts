import { readMenu } from '../read-menu.js';
import { readCapabilities } from './checks/check-capabilities.js';
import { instructionsAndDefaults, type Subject } from './read-subject.js';
import { readTarget } from './read-target.js';

export interface SkillGraph {
  /** An `external` skill is on a menu, but not among the linted ones. */
  nodes: { name: string; kind: 'agent' | 'workflow' | 'external' }[];
  /** `code` is the menu code, where the call is a menu item. */
  edges: { from: string; to: string; code?: string }[];
}

/** A name of one plain word counts only where it is written as code or as a slash command. */
function namedSkills(subject: Subject, names: Set<string>): string[] {
  const lines = instructionsAndDefaults(subject).flatMap(([, all]) => all.filter(({ example }) => !example));
  const words = lines.flatMap(({ text }) => text.match(/[a-z\d]+(?:-[a-z\d]+)+|(?<=`\/?| \/)[a-z\d]+(?=`| |$)/g) ?? []);
  return [...new Set(words)].filter((word) => word !== subject.name && names.has(word));
}

/** Which skill calls which: through its menu, its manifest, or by naming it in its instructions. */
export function skillGraph(target: string): SkillGraph {
  const { subjects, reader } = readTarget(target);
  const names = new Set(subjects.map(({ name }) => name));
  const edges = subjects.flatMap((subject) => {
    const items = [...readMenu(subject.defaults), ...readCapabilities(subject, reader)].filter(({ skill }) => skill);
    const named = namedSkills(subject, names).filter((name) => !items.some(({ skill }) => skill === name));
    return [
      ...items.map(({ skill, code }) => ({ from: subject.name, to: skill, code })),
      ...named.map((to) => ({ from: subject.name, to })),
    ];
  });
  const external = new Set(edges.map(({ to }) => to).filter((name) => !names.has(name)));
  const nodes: SkillGraph['nodes'] = [
    ...subjects.map(({ name, defaults }) => ({ name, kind: defaults?.has('agent') ? 'agent' : 'workflow' }) as const),
    ...[...external].map((name) => ({ name, kind: 'external' }) as const),
  ];
  return { nodes, edges };
}

/** Nodes go by number, because a skill may be called `end` or `graph`, which are Mermaid's own words. */
export function formatMermaid({ nodes, edges }: SkillGraph): string {
  const id = (name: string) => `s${nodes.findIndex((node) => node.name === name)}`;
  const quote = (text: string) => `"${text.replaceAll('"', '#quot;').replace(/\s+/g, ' ')}"`;
  const shapes = { agent: ['([', '])'], workflow: ['[', ']'], external: ['[/', '/]'] };
  return [
    'flowchart LR',
    ...nodes.map(({ name, kind }) => `  ${id(name)}${shapes[kind].join(quote(name))}`),
    ...edges.map(({ from, to, code }) => `  ${id(from)} ${code ? `-->|${quote(code)}|` : '-.->'} ${id(to)}`),
  ].join('\n');
}

export function formatDot({ nodes, edges }: SkillGraph): string {
  const quote = (text: string) => JSON.stringify(text);
  const shapes = { agent: 'shape=ellipse', workflow: 'shape=box', external: 'shape=box, style=dashed' };
  return [
    'digraph skills {',
    '  rankdir=LR;',
    ...nodes.map(({ name, kind }) => `  ${quote(name)} [${shapes[kind]}];`),
    ...edges.map(
      ({ from, to, code }) => `  ${quote(from)} -> ${quote(to)} [${code ? `label=${quote(code)}` : 'style=dotted'}];`,
    ),
    '}',
  ].join('\n');
}
