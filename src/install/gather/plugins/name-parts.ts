// The other parts of a whole plugin join its skills as candidates, so that each is chosen, removed and customized alike.

import { UsageError } from '../../../files/errors.js';
import { areCopies, type OfferedSkill } from '../../../modules/collections/offered-skill.js';
import type { Part } from '../../../modules/plugins/part.js';
import { readParts, startedBy } from '../../../modules/plugins/read-parts.js';
import type { Plugin } from '../../../modules/plugins/read-plugins.js';
import { kindOf } from '../../../project/lock/copies.js';
import { isPageKind } from '../../../project/lock/plugin-record.js';
import { slug } from '../../../project/names.js';
import type { Place } from '../../../project/place.js';
import type { Group } from '../skills/candidate.js';

/** The names of the tools' own subagents and commands, which a file of the same name would replace or lose to. */
const BUILT_IN =
  'build plan general explore explorer worker default task help init review config compact clear model memory'.split(
    ' ',
  );

export const wholePluginOf = ({ selected: { base, held } }: Group): Plugin | undefined =>
  base.whole && !held ? base.offer?.found.plugin : undefined;

function offerPart(part: Part, name: string): OfferedSkill {
  const { description, origin, page, problem } = part;
  const files = new Map(page ? [['SKILL.md', page.content]] : []);
  return {
    name,
    part,
    problem,
    warnings: [],
    skill: problem ? undefined : { name, description, shim: false, files, origin },
  };
}

/** The first of its own name, that after its module's, and that before its kind which is free. */
function freeName(own: string, kind: string, code: string, taken: ReadonlySet<string>): string {
  const plain = slug(own.replace(/([a-z])([A-Z])/g, '$1-$2'), 64) || slug(kind, 64);
  const longer = plain === code ? [] : [slug(`${code}-${plain}`, 64)];
  const last = `${slug(longer[0] ?? plain, 48)}-${slug(kind, 12)}`;
  let name = [plain, ...longer].find((one) => !taken.has(one)) ?? last;
  for (let n = 2; taken.has(name); n++) name = `${last}-${n}`;
  return name;
}

/** A page's overrides go by its name, and so does a removal. Any other part gives its name up to a skill. */
function holdsName({ previous, excluded }: Group, name: string): boolean {
  const kind = kindOf(previous ?? {}, name);
  return kind !== 'skill' && (isPageKind(kind) || excluded.has(name));
}

/** In its plugin a skill has its own name whatever the others are called, so it gets another outside, and is not skipped. */
function renameClashes(group: Group, groups: readonly Group[], taken: Set<string>): void {
  const isSettled = (other: Group, name: string) =>
    other.installed.has(name) || !wholePluginOf(other) || groups.indexOf(other) < groups.indexOf(group);
  const isThere = (name: string) => group.installed.has(name) && kindOf(group.previous ?? {}, name) === 'skill';
  for (const candidate of group.candidates.filter(({ name }) => !isThere(name))) {
    const { name, offered } = candidate;
    const hasRival = (other: Group) =>
      other !== group &&
      isSettled(other, name) &&
      other.candidates.some((rival) => rival.name === name && !areCopies(rival.offered, offered));
    if (!groups.some((other) => hasRival(other) || holdsName(other, name))) continue;
    candidate.name = freeName(name, 'skill', group.selected.code, taken);
    taken.add(candidate.name);
  }
}

/** A part keeps the name that it got. One that starts by itself is no candidate without consent. */
export function addPluginParts(groups: readonly Group[], place: Place): void {
  const whole = groups.filter(wholePluginOf);
  if (!whole.length) return;
  if (place.global) {
    const message = `the plugin ${whole[0]?.selected.code} can be installed whole only in a project`;
    throw new UsageError({ code: 'usage', message, hint: 'Leave out --global, or take its skills alone.' });
  }
  const namesIn = ({ candidates, previous }: Group) => [
    ...candidates.map(({ name }) => name),
    ...Object.keys(previous?.plugin?.parts ?? {}),
  ];
  const taken = new Set([...BUILT_IN, ...groups.flatMap(namesIn)]);
  for (const group of whole) renameClashes(group, groups, taken);
  const skills = new Set(groups.flatMap(({ candidates }) => candidates.map(({ name }) => name)));
  for (const group of whole) {
    const { code, base } = group.selected;
    const recorded = Object.entries(group.previous?.plugin?.parts ?? {});
    for (const part of readParts(wholePluginOf(group) as Plugin)) {
      const [known] = recorded.find(([name, one]) => one.kind === part.kind && (one.name ?? name) === part.name) ?? [];
      const name =
        known && (holdsName(group, known) || !skills.has(known)) ? known : freeName(part.name, part.kind, code, taken);
      taken.add(name);
      if (base.allowRun || !startedBy(part).length)
        group.candidates.push({ name, offered: offerPart(part, name), group, part: base });
      else group.leftOut.add(name);
    }
  }
}

/** What the project knows `PLUGIN:NAME` by. Any other name stands for itself. */
export function nameMeant(groups: readonly Group[], given: string): string {
  const [owner, ...steps] = given.split(':');
  const own = steps.join(':');
  const isOwner = ({ selected: { code, base }, previous }: Group) =>
    [code, base.offer?.found.plugin?.name, previous?.plugin?.name].includes(owner);
  const candidates = own ? groups.filter(isOwner).flatMap((group) => group.candidates) : [];
  const ownName = ({ name, offered, group }: (typeof candidates)[number]) =>
    offered.part?.name ?? group.previous?.plugin?.parts[name]?.name ?? offered.name;
  return (candidates.find((one) => ownName(one) === own) ?? candidates.find(({ name }) => name === own))?.name ?? given;
}
