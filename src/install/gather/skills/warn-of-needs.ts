import type { Warn } from '../../../files/errors.js';
import { listSome } from '../../../files/text/list-some.js';
import { findNeeds, type Needs } from '../../../modules/collections/find-needs.js';
import { offerSkill } from '../../../modules/collections/offered-skill.js';
import { hasDerivedCode } from '../../../modules/find-modules.js';
import { readParts, startedBy } from '../../../modules/plugins/read-parts.js';
import { isPageKind, PART_KINDS } from '../../../project/lock/plugin-record.js';
import type { OpenSource } from '../../../sources/open-source.js';
import { offerOf } from '../selection.js';
import type { Candidate, Group } from './candidate.js';

type Arrival = Candidate & { needs: Needs };

const some = (items: Iterable<string>, limit = 4): string => listSome([...new Set(items)], limit);

const namesOf = (skills: readonly Candidate[]): string => some(skills.map(({ name }) => name));

/** Whether their source was named with no word on what to take from it. */
const takesAll = (arrivals: readonly Candidate[]): boolean =>
  arrivals.every(({ part: { picks } }) => !picks?.skills?.length && !picks?.modules?.length);

function warnOfPluginParts(from: OpenSource, arrivals: Arrival[], warn: Warn): void {
  const pluginOf = ({ part }: Candidate) => offerOf(part).found.plugin;
  const own = [...new Set(arrivals.flatMap((arrival) => pluginOf(arrival) ?? []))];
  const plugins = takesAll(arrivals) ? [...new Set([...own, ...from.plugins])] : own;
  const byHome = new Map(plugins.map((plugin) => [plugin.home, readParts(plugin)]));
  const needing = arrivals.filter((arrival) => {
    const home = pluginOf(arrival)?.home;
    const parts = (home && byHome.get(home)) ?? [];
    const isNamed = (name: string) => name !== arrival.offered.name && arrival.needs.names.has(name);
    return parts.some(({ kind, name }) =>
      isPageKind(kind) ? isNamed(name) : kind === 'MCP server' && arrival.needs.usesMcp,
    );
  });
  const parts = [...byHome.values()].flat();
  const counts = PART_KINDS.flatMap((kind) => {
    const count = parts.filter((part) => part.kind === kind).length;
    return count ? `${count} ${kind}${count === 1 ? '' : 's'}` : [];
  });
  if (!counts.length) return;
  const users = needing.length ? `; ${namesOf(needing)} may need them` : '';
  const message = `only skills are installed, so these parts of ${from.label} are left out: ${counts.join(', ')}${users}`;
  const picked = takesAll(arrivals) ? '' : ` --modules ${own.map(({ name }) => name).join(',')}`;
  const consent = parts.some((part) => startedBy(part).length) ? ' Add --allow-run for what starts by itself.' : '';
  warn({ code: 'plugin-parts', message, hint: `\`bmad add ${from.label}${picked} --whole\` brings them.${consent}` });
}

/** A skill of a plain collection may be a plugin too, which nothing else in its source says. */
function warnOfOwnManifests(arrivals: Arrival[], warn: Warn): void {
  const plugins = arrivals.filter(
    ({ offered: { folder }, part }) =>
      folder?.folder('.claude-plugin')?.has('plugin.json') && offerOf(part).found.plugin?.home !== folder,
  );
  if (!plugins.length) return;
  const message = `the plugin manifest in ${namesOf(plugins)} is left out, so no hook or server of it will start`;
  warn({ code: 'plugin-parts', message, hint: "To have those, add the skill's own folder as a source, with --whole." });
}

function warnOfOutsideFiles(arrivals: Arrival[], warn: Warn): void {
  const pathsOf = ({ needs }: Arrival) => [
    ...(needs.usesPluginRoot ? [`\${CLAUDE_PLUGIN_ROOT}`] : []),
    ...needs.outside,
    ...needs.skillsByPath.flatMap(({ folder, isBeside }) => (isBeside ? [] : folder.location)),
  ];
  const users = arrivals.filter((arrival) => pathsOf(arrival).length);
  if (!users.length) return;
  const message = `only a skill's own folder is installed, yet ${namesOf(users)} may need ${some(users.flatMap(pathsOf), 3)}`;
  const hint = users.some(({ part }) => offerOf(part).found.plugin)
    ? 'With --whole, a plugin comes with the files that it shares.'
    : undefined;
  warn({ code: 'shared-folder', message, hint });
}

function warnOfSiblings(from: OpenSource, arrivals: Arrival[], installed: Set<string>, warn: Warn): void {
  const offered = from.modules.flatMap(({ skills }) => skills.map(offerSkill)).filter(({ problem }) => !problem);
  const absent = new Set(offered.flatMap(({ name }) => (installed.has(name) ? [] : name)));
  const wanted = arrivals.flatMap(({ name, offered: own, needs }) => {
    const byPath = needs.skillsByPath.map(({ folder }) => offerSkill(folder).name);
    const named = [...byPath, ...needs.names].filter((other) => other !== own.name && absent.has(other));
    return named.length ? { name, siblings: [...new Set(named)] } : [];
  });
  if (!wanted.length) return;
  const siblings = [...new Set(wanted.flatMap((one) => one.siblings))];
  const message = `${some(wanted.map(({ name }) => name))} may need skills that are not installed: ${some(siblings, 8)}`;
  warn({ code: 'sibling-needed', message, hint: `bmad add ${from.label} --skill ${siblings.slice(0, 8).join(',')}` });
}

/** Says, when skills arrive from a source that this run names, what of that source does not come with them. */
export function warnOfNeeds(groups: Group[], warn: Warn, others: Iterable<string> = []): void {
  const all = groups.flatMap(({ candidates }) => candidates);
  const bySource = new Map<OpenSource, Arrival[]>();
  for (const candidate of all) {
    const { name, offered, part, group } = candidate;
    // Whoever keeps a baseline was told, and decides.
    if (!part.picks || part.followsBaseline || group.installed.has(name) || !offered.skill || !offered.folder) continue;
    const { from, found } = offerOf(part);
    if (!hasDerivedCode(found)) continue;
    if (!bySource.has(from)) bySource.set(from, []);
    bySource
      .get(from)
      ?.push({ ...candidate, needs: findNeeds(offered.skill, offered.folder, from.source.hasCommits ?? false) });
  }
  const installed = new Set([...others, ...all.flatMap(({ name, offered }) => [name, offered.name])]);
  for (const [from, arrivals] of bySource) {
    const plain = arrivals.filter(({ part }) => !part.whole);
    if (plain.length) warnOfPluginParts(from, plain, warn);
    warnOfOwnManifests(plain, warn);
    warnOfOutsideFiles(plain, warn);
    warnOfSiblings(from, arrivals, installed, warn);
    if (!from.elsewhere.length || !takesAll(arrivals)) continue;
    const names = some(
      from.elsewhere.map(({ name }) => name),
      3,
    );
    const message = `${from.label} also lists plugins that live elsewhere: ${names}. \`--modules NAME\` fetches one`;
    warn({ code: 'plugins-elsewhere', message });
  }
}
