import { apps } from './kinds/apps.js';
import { commands } from './kinds/commands.js';
import { extensions } from './kinds/extensions.js';
import { hooks } from './kinds/hooks.js';
import { lspServers } from './kinds/lsp-servers.js';
import { mcpServers } from './kinds/mcp-servers.js';
import { monitors } from './kinds/monitors.js';
import { rules } from './kinds/rules.js';
import { settings } from './kinds/settings.js';
import { subagents } from './kinds/subagents.js';
import type { Part, PartReader } from './part.js';
import type { Data } from './plugin-files.js';
import type { Plugin } from './read-plugins.js';

/** Of two parts that want one name, the earlier kind gets it. */
const KINDS: PartReader[] = [
  commands,
  subagents,
  rules,
  mcpServers,
  lspServers,
  hooks,
  monitors,
  settings,
  apps,
  extensions,
];

const known = new WeakMap<Plugin, Part[]>();

/** All that a plugin holds beside its skills. It never fails: a part that cannot be read has a `problem`. */
export function readParts(plugin: Plugin): Part[] {
  const read = () => KINDS.flatMap((kind) => [...new Map(kind.read(plugin).map((part) => [part.name, part])).values()]);
  if (!known.has(plugin)) known.set(plugin, read());
  return known.get(plugin) as Part[];
}

/** The commands and addresses that a part starts by itself. */
export const startedBy = ({ kind, config }: Pick<Part, 'kind' | 'config'>): string[] =>
  config ? (KINDS.find((one) => one.kind === kind)?.starts?.(config as Data) ?? []) : [];
