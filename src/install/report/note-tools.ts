// What is said once, in the run that keeps a skill from a tool.

import type { Diagnostic } from '../../files/errors.js';
import { listSome } from '../../files/text/list-some.js';
import { groupBy } from '../../files/values.js';
import { kindOf } from '../../project/lock/copies.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import type { Placement } from '../../project/lock/placement.js';
import { unmoved } from '../../project/moved-folders.js';
import type { Place } from '../../project/place.js';
import { pluginTool } from '../../targets/plugins/plugin-tools.js';
import { skillFolderOf } from '../../targets/skill-folders.js';
import { type Tool, toolsIn } from '../../targets/tools.js';
import type { Intent } from '../intent/intent.js';

/** A tool that finds a skill all the same, in a folder that it shares with tools that get it. */
interface Leak {
  name: string;
  tool: string;
  folder: string;
  others: string[];
}

/** The folders in which a tool finds this skill or part, if it is there. */
function foldersRead(tool: Tool, module: LockedModule, name: string, isMeant: boolean, place: Place): string[] {
  const [kind, own] = [kindOf(module, name), skillFolderOf(tool, place) as string];
  const { root } = module.plugin ?? {};
  const copy = root && pluginTool(tool.id)?.loadsCopy ? [root] : [];
  if (kind !== 'skill') return kind === 'hook' || kind === 'MCP server' ? copy : [];
  // A skill is in the plugin's copy for Claude Code's sake alone.
  return root && tool.id === 'claude-code' ? copy : [own, ...(isMeant ? [] : copy)];
}

function leaksIn(lock: Lock | undefined, place: Place): Leak[] {
  const tools = lock ? toolsIn(lock) : [];
  return (lock?.modules ?? []).flatMap((module) => {
    const placements = Object.entries<Placement>(module.placements ?? {});
    const loads = (id: string) =>
      placements.length < module.skills.length || placements.some(([, one]) => one.tools.includes(id));
    return placements.flatMap(([name, { tools: meant }]) =>
      tools.flatMap((tool) => {
        if (meant.includes(tool.id)) return [];
        const folders = foldersRead(tool, module, name, false, place);
        return folders.flatMap((folder) => {
          if (folder === module.plugin?.root && !loads(tool.id)) return [];
          const others = tools.filter(
            (other) => meant.includes(other.id) && foldersRead(other, module, name, true, place).includes(folder),
          );
          return others.length ? { name, tool: tool.id, folder, others: others.map(({ id }) => id) } : [];
        });
      }),
    );
  });
}

function noteSharedFolders(before: Lock | undefined, lock: Lock, place: Place): Diagnostic[] {
  const known = new Set(leaksIn(before, place).map(({ name, tool }) => `${name} ${tool}`));
  const fresh = leaksIn(lock, place).filter(({ name, tool }) => !known.has(`${name} ${tool}`));
  return [...groupBy(fresh, ({ tool, folder, others }) => [tool, folder, others].join()).values()].map((leaks) => {
    const { tool, folder, others } = leaks[0] as Leak;
    const names = listSome(
      leaks.map(({ name }) => name),
      4,
    );
    return {
      code: 'shared-folder',
      message: `${tool} still finds ${names}, because it shares ${unmoved(folder)} with ${others.join(' and ')}`,
      hint: 'Tools that share a folder cannot be told apart. Take it from all of them, or from none.',
    };
  });
}

/** A tool reads an original that lies in its own folder, whatever the entry says. */
function noteOriginals(before: Lock | undefined, lock: Lock, place: Place): Diagnostic[] {
  const messagesOf = (one: Lock | undefined) =>
    (one?.modules ?? []).flatMap(({ placements = {}, bySkill }) =>
      Object.entries(placements).flatMap(([name, { tools, holders }]) =>
        toolsIn(one as Lock).flatMap((tool) => {
          const [folder, own] = [skillFolderOf(tool, place) as string, bySkill?.[name]?.renamedFrom ?? name];
          if (!holders?.includes(folder) || (tools.includes(tool.id) && own === name)) return [];
          return `${tool.id} still finds ${own}, because its original lies in ${unmoved(folder)}`;
        }),
      ),
    );
  const known = new Set(messagesOf(before));
  const hint = 'bmad never changes an original. Move it to a folder that no tool reads, such as ./skills.';
  return messagesOf(lock).flatMap((message) => (known.has(message) ? [] : { code: 'shared-folder', message, hint }));
}

function noteUnreached(before: Lock | undefined, lock: Lock): Diagnostic[] {
  const unreached = (one: Lock | undefined) =>
    (one?.modules ?? []).flatMap(({ placements = {} }) =>
      Object.entries(placements).flatMap(([name, { tools }]) => (tools.length ? [] : name)),
    );
  const known = new Set(unreached(before));
  const fresh = unreached(lock).filter((name) => !known.has(name));
  if (!fresh.length) return [];
  const message = `none of this project's tools gets ${listSome(fresh, 4)}`;
  const hint = 'The `tools` of an entry choose among those of the project. Add one with `bmad install --tools`.';
  return [{ code: 'no-tool-gets-it', message, hint }];
}

function noteWayBack({ placing: { withheld } }: Intent, { global }: Place): Diagnostic[] {
  if (!withheld) return [];
  const { names, tools } = withheld;
  const command = `bmad install${global ? ' --global' : ''} --include ${names.join(',')} --tools ${tools.join(',')}`;
  const message = `${listSome(names, 4)} ${names.length > 1 ? 'are' : 'is'} no longer installed for ${tools.join(' and ')}`;
  return [{ code: 'kept-from-tool', message, hint: `\`${command}\` takes that back.` }];
}

export const noteTools = (before: Lock | undefined, lock: Lock, intent: Intent, place: Place): Diagnostic[] => [
  ...noteWayBack(intent, place),
  ...noteSharedFolders(before, lock, place),
  ...noteOriginals(before, lock, place),
  ...noteUnreached(before, lock),
];
