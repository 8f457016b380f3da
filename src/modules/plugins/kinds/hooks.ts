import { isRecord } from '../../../files/values.js';
import type { Part, PartReader } from '../part.js';
import type { Data } from '../plugin-files.js';
import { type ConfigKind, commandLine, fromRoot, readConfig } from '../read-config.js';

/** All that a plugin does at one event. */
export type Hook = {
  /** Whose events, input and output it is written for. Codex has Claude Code's. */
  dialect: 'Claude Code' | 'Copilot' | 'Cursor';
  groups: Data[];
};

const handlersOf = (group: Data): Data[] => (Array.isArray(group.hooks) ? group.hooks.filter(isRecord) : [group]);

const check: ConfigKind['check'] = (groups, plugin, refuse): Hook => {
  if (!Array.isArray(groups) || !groups.every(isRecord)) throw refuse('is not a list of handlers');
  if (groups.some(({ bash, powershell }) => bash ?? powershell)) return { dialect: 'Copilot', groups };
  if (!groups.every(({ hooks }) => Array.isArray(hooks))) return { dialect: 'Cursor', groups };
  const quoted = (word: string) => (fromRoot(plugin, word) === word ? word : `"${fromRoot(plugin, word)}"`);
  const rooted = (handler: Data) =>
    typeof handler.command === 'string'
      ? { ...handler, command: handler.command.replace(/(?<!\S)\.\/[\w./-]+/g, quoted) }
      : handler;
  return {
    dialect: 'Claude Code',
    groups: groups.map((group) => ({ ...group, hooks: handlersOf(group).map(rooted) })),
  };
};

/** Several files may have hooks for one event. */
function byEvent(parts: Part[]): Part[] {
  const events = new Map<string, Part>();
  for (const part of parts) {
    const [earlier, later] = [events.get(part.name)?.config, part.config] as (Hook | undefined)[];
    const groups = earlier && later && [...earlier.groups, ...later.groups];
    events.set(part.name, groups ? { ...part, config: { ...later, groups } } : part);
  }
  return [...events.values()];
}

function describe(handler: Data): string[] {
  const { command, bash, powershell, url } = handler;
  const known = [command && commandLine(handler), bash, powershell, url].filter(Boolean);
  return known.length ? known.map(String) : [JSON.stringify(handler)];
}

export const hooks: PartReader = {
  kind: 'hook',
  read: (plugin) =>
    byEvent(
      readConfig(
        {
          kind: 'hook',
          key: 'hooks',
          files: ['hooks/hooks.json', ...(plugin.isForClaude ? [] : ['hooks.json'])],
          check,
        },
        plugin,
      ),
    ),
  starts: (config) => (config as Hook).groups.flatMap(handlersOf).flatMap(describe),
};
