import path from 'node:path';
import { checkNames } from '../../../files/check-names.js';
import { exactText } from '../../../files/content.js';
import type { Warn } from '../../../files/errors.js';
import { compareText } from '../../../files/paths.js';
import { lstatIfPresent } from '../../../files/probe.js';
import { groupBy } from '../../../files/values.js';
import { hasDerivedCode } from '../../../modules/find-modules.js';
import { startedByPage } from '../../../modules/plugins/page-hooks.js';
import { ROOT } from '../../../modules/plugins/part.js';
import type { Member, PlannedPlugin, WholePlugin } from '../../../modules/plugins/planned-plugin.js';
import { listedPaths } from '../../../modules/plugins/plugin-files.js';
import { readParts, startedBy } from '../../../modules/plugins/read-parts.js';
import type { Plugin } from '../../../modules/plugins/read-plugins.js';
import { type Mention, sharedFiles } from '../../../modules/plugins/shared-files.js';
import { NEEDS_CONSENT, NEEDS_WHOLE } from '../../../project/lock/plugin-record.js';
import { deriveCode } from '../../../project/names.js';
import { locate, type Place } from '../../../project/place.js';
import { COPY_FOLDERS } from '../../../targets/plugins/part-folders.js';
import { offerOf } from '../selection.js';
import type { Candidate, Group } from '../skills/candidate.js';
import { wholePluginOf } from './name-parts.js';

/** The name before the colon of `PLUGIN:NAME`. Claude Code takes the manifest's, whatever the marketplace says. */
const ownName = ({ manifest, name }: Plugin): string => String(manifest.name ?? name);

/** A skill keeps its place in the plugin, so that the paths between the plugin's files still hold. */
function memberOf({ name, offered, group }: Candidate, { home }: Plugin): Member {
  const { part, folder } = offered;
  if (part)
    return { kind: part.kind, name: part.name, path: part.page?.path, config: part.config, starts: startedBy(part) };
  const inside = folder && path.posix.relative(`/${home.location}`, `/${folder.location}`);
  const hasPlace = inside && !inside.startsWith('.') && !/^(agents|commands|rules)\//.test(inside);
  const own = offered.skill ? offered.name : (group.previous?.plugin?.parts[name]?.name ?? name);
  return { kind: 'skill', name: own, path: hasPlace ? inside : `skills/${own}` };
}

function mentionsOf(candidate: Candidate, plugin: Plugin): Mention[] {
  const { kind, path: at = '', config } = memberOf(candidate, plugin);
  if (config) return [{ path: '', text: JSON.stringify(config).replaceAll('\\"', "'") }];
  return [...(candidate.offered.skill?.files ?? [])].flatMap(([file, content]) => {
    const text = exactText(content);
    return text ? { path: kind === 'skill' ? `${at}/${file}` : at, text } : [];
  });
}

/** Each plugin gets a name and a folder that no other has, nor a plain skill, nor a folder of the user's. */
function nameCopy(
  group: Group,
  plugin: Plugin,
  groups: readonly Group[],
  place: Place,
): Pick<WholePlugin, 'name' | 'folder'> {
  const { selected, previous, installed } = group;
  const wish = /^[a-z\d]+([.-][a-z\d]+)*$/.test(ownName(plugin)) ? ownName(plugin) : deriveCode(plugin.name);
  const wants = (other: Group, at: number) => {
    const rival = wholePluginOf(other);
    if (other.previous?.plugin) return other.previous.plugin.name === wish;
    return rival !== undefined && ownName(rival) === wish && at < groups.indexOf(group);
  };
  const isTaken = previous?.plugin?.name !== wish && groups.some((other, at) => other !== group && wants(other, at));
  const name = isTaken ? ([selected.code, `${selected.code}-2`].find((one) => one !== wish) as string) : wish;
  const isPlain = groups.some(
    (other) => !other.selected.base.whole && other.candidates.some((one) => one.name === name),
  );
  const isUsers = previous?.plugin
    ? previous.plugin.root.endsWith(`/${name}-plugin`)
    : !installed.has(name) && lstatIfPresent(locate(place, `${COPY_FOLDERS.loaded}/${name}/SKILL.md`));
  return { name, folder: isPlain || isUsers ? `${name}-plugin` : name };
}

function wholePlugin(group: Group, plugin: Plugin, groups: readonly Group[], place: Place, warn: Warn): WholePlugin {
  const uses = group.candidates.flatMap((one) => (one.isKept ? [] : mentionsOf(one, plugin)));
  const listed = [plugin.manifest.outputStyles, plugin.manifest.workflows].flatMap(listedPaths);
  uses.push(...listed.map((one) => ({ path: 'plugin.json', text: path.posix.join(ROOT, one) })));
  const shared = sharedFiles(plugin, uses, (link) => warn({ ...link, message: `${link.message}, so it is skipped` }));
  checkNames(shared, warn);
  const members = [...group.chosen, ...group.candidates].map((one): [string, Member] => [
    one.name,
    memberOf(one, plugin),
  ]);
  return {
    ...nameCopy(group, plugin, groups, place),
    manifest: plugin.manifest,
    isForClaude: plugin.isForClaude,
    allowRun: group.selected.base.allowRun ?? false,
    members: new Map(members.sort(([a], [b]) => compareText(a, b))),
    shared,
  };
}

/** The plugins that a module's skills are from. Only bare skills can be from several. */
function pluginsOf({ selected, candidates }: Group): Plugin[] {
  const { from, found } = offerOf(selected.base);
  if (found.plugin || !hasDerivedCode(found) || !from.plugins.length) return found.plugin ? [found.plugin] : [];
  const folders = new Set(candidates.map(({ offered }) => offered.folder));
  return from.plugins.filter(({ skills }) => skills.some((folder) => folders.has(folder)));
}

function leftOutOf(
  { selected: { base }, candidates, chosen, skipped }: Group,
  plugins: Plugin[],
): PlannedPlugin['leftOut'] {
  const parts = plugins.flatMap((plugin) =>
    readParts(plugin).map((part) => {
      const cause = startedBy(part).length ? NEEDS_CONSENT : NEEDS_WHOLE;
      const isLeftOut = !base.whole || (cause === NEEDS_CONSENT && !base.allowRun);
      return isLeftOut
        ? [[cause, `${part.kind} ${part.name}${base.offer?.found.plugin ? '' : ` of ${plugin.name}`}`]]
        : [];
    }),
  );
  const stripped = (base.whole && !base.allowRun ? candidates : []).flatMap(({ name, offered: { skill } }) => {
    const page = skill?.files.get('SKILL.md');
    return page && startedByPage(exactText(page)).length ? [[NEEDS_CONSENT, `the hooks or servers in ${name}`]] : [];
  });
  const broken = chosen.flatMap(({ name, offered: { part, problem } }) =>
    part && problem && skipped.has(name) ? [[problem.message, `${part.kind} ${part.name}`]] : [],
  );
  const copies = (base.whole ? [...skipped] : []).flatMap(([name, why]) =>
    why === 'copy' ? [['another module has an equal copy', `skill ${name}`]] : [],
  );
  const byCause = groupBy([...parts.flat(), ...stripped, ...broken, ...copies], ([cause]) => cause);
  return Object.fromEntries([...byCause].map(([cause, rows]) => [cause, rows.map(([, label]) => label)]));
}

/** What a module has of being a plugin, once its parts are chosen. */
export function planPlugin(
  group: Group,
  groups: readonly Group[],
  place: Place,
  warn: Warn,
): PlannedPlugin | undefined {
  const plugins = hasDerivedCode(offerOf(group.selected.base).found) ? pluginsOf(group) : [];
  if (!plugins.length) return undefined;
  const present = group.chosen.filter(
    (one) => group.candidates.includes(one) || group.skipped.get(one.name) === 'copy',
  );
  const names = plugins.flatMap((plugin) => {
    const own = new Set(plugin.skills);
    return present
      .filter(({ offered }) => plugins.length === 1 || (offered.folder && own.has(offered.folder)))
      .flatMap(({ name, offered }) =>
        [plugin.name, ownName(plugin)].map(
          (owner) => [`${owner}:${offered.part?.name ?? offered.name}`, name] as const,
        ),
      );
  });
  const whole = wholePluginOf(group);
  return {
    // Of a skill and another part of one name, the skill is meant.
    names: new Map(names.toReversed()),
    leftOut: leftOutOf(group, plugins),
    whole: whole && wholePlugin(group, whole, groups, place, warn),
  };
}
