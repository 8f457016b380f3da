// What the tools that do not load a plugin have in common when they start its MCP server.
import type { LocalServer, McpServer } from '../../modules/plugins/kinds/mcp-servers.js';
import { ROOT } from '../../modules/plugins/part.js';
import { defined, type Placed, type PluginCopy, type Setting } from './plugin-tool.js';

/** `${NAME}` or `${NAME:-default}`. */
export const VARIABLE = /\$\{(\w+)(?::-([^}]*))?\}/g;

export const isLocal = (server: McpServer): server is LocalServer => 'command' in server;

const textOf = (server: McpServer): string =>
  JSON.stringify(
    isLocal(server) ? [server.command, server.args, server.env, server.cwd] : [server.url, server.headers],
  );

export const usesRoot = (server: McpServer): boolean => textOf(server).includes(ROOT);
export const hasDefaults = (server: McpServer): boolean => [...textOf(server).matchAll(VARIABLE)].some((use) => use[2]);

/** The names of the user's variables that it reads. */
export const variablesOf = (server: McpServer): string[] => [
  ...new Set([...textOf(server).replaceAll(ROOT, '').matchAll(VARIABLE)].map((use) => use[1] as string)),
];

/** Why it works only in a tool that loads the plugin, if it does. */
function needsPluginHost(server: McpServer): Placed | undefined {
  const variable = /\$\{(user_config\.|CLAUDE_(PLUGIN_DATA|PROJECT_DIR))[^}]*\}/.exec(textOf(server))?.[0];
  if (variable) return { lacks: `it needs ${variable}, which only a plugin has` };
  if (isLocal(server)) return undefined;
  if (server.headersHelper) return { lacks: 'its headers come from a program, which only Claude Code runs' };
  return server.type === 'ws' ? { lacks: 'it speaks over a WebSocket' } : undefined;
}

/** A tool's way to place a server, for those that can run outside their plugin. */
export const unlessPluginOnly =
  (place: (part: Setting<McpServer>, plugin: PluginCopy) => Placed) =>
  (part: Setting<McpServer>, plugin: PluginCopy): Placed =>
    needsPluginHost(part.config) ?? place(part, plugin);

/**
 * Finds the plugin's copy from any subfolder, fills in the variables, and starts the server. It has to stand in the
 * settings themselves, because a file's relative path would fail as the server's does. Its `@{…}` is `${…}`, spelt so
 * that the tool leaves it alone. Under `node -e`, Node's own modules are there by name.
 */
const LAUNCHER = [
  'const { resolve, dirname } = path, [root, json] = process.argv.slice(1);',
  'let top = process.cwd();',
  'while (!fs.existsSync(resolve(top, root)) && top !== dirname(top)) top = dirname(top);',
  'const known = { ...process.env, CLAUDE_PLUGIN_ROOT: resolve(top, root) };',
  "const fill = (text) => text.replace(/@[{](\\w+)(?::-([^}]*))?[}]/g, (_, name, usual) => known[name] || usual || '');",
  "const { command, args, env, cwd } = JSON.parse(json, (_, value) => (typeof value === 'string' ? fill(value) : value));",
  "const shell = process.platform === 'win32', quote = (word) => (shell && word.includes(' ') ? '\"' + word + '\"' : word);",
  "const child = child_process.spawn(quote(command), args.map(quote), { cwd, env: { ...known, ...env }, stdio: 'inherit', shell });",
  "child.on('exit', (code) => process.exit(code ?? 1));",
  "process.on('SIGTERM', () => child.kill());",
].join(' ');

/** The same server, for a tool that cannot say by itself where it is or what it gets. */
export function launched(
  { command, args = [], env, cwd }: LocalServer,
  root: string,
): LocalServer & { args: string[] } {
  return {
    command: 'node',
    args: ['-e', LAUNCHER, root, JSON.stringify({ command, args, env, cwd }).replaceAll('${', '@{')],
  };
}

/** A server as one entry of a map in a tool's settings. */
export const asEntry = (file: string, at: string[], value: object): Placed => ({
  entries: [{ file, at, value: defined(value) }],
});
