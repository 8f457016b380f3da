import { isRecord } from '../../../files/values.js';
import { type PartReader, ROOT } from '../part.js';
import { listedPaths, optionalText } from '../plugin-files.js';
import { type ConfigKind, fromRoot, readConfig, withEnvironment } from '../read-config.js';

type Texts = Record<string, string>;
export type LocalServer = { command: string; args?: string[]; env?: Texts; cwd?: string };
export type RemoteServer = { type: 'http' | 'sse' | 'ws'; url: string; headers?: Texts; headersHelper?: string };

/** In Claude Code's words. One that was written for it keeps its other keys too. */
export type McpServer = LocalServer | RemoteServer;

function textsOf(data: unknown): Texts | undefined {
  const pairs = Object.entries(isRecord(data) ? data : {});
  return pairs.length ? Object.fromEntries(pairs.map(([name, value]) => [name, String(value)])) : undefined;
}

const check: ConfigKind['check'] = (given, plugin, refuse): McpServer => {
  const data = isRecord(given) ? given : {};
  const others = plugin.isForClaude ? data : {};
  const [command, url, cwd] = [data.command, data.url, data.cwd].map(optionalText);
  if (command) {
    const args = listedPaths(data.args).map((arg) => fromRoot(plugin, arg));
    const folder = cwd && !plugin.isForClaude ? fromRoot(plugin, cwd.replace(/^\.$/, './')) : undefined;
    // The portable format starts a server in the plugin's folder unless it says otherwise.
    const usual = plugin.manifest.$schema && !plugin.isForClaude && plugin.home.has('mcp.json') ? ROOT : undefined;
    return { ...others, command: fromRoot(plugin, command), args, env: textsOf(data.env), cwd: folder ?? usual };
  }
  if (!url) throw refuse('has neither a command nor a url');
  const token = optionalText(data.bearer_token_env_var);
  const headers = { ...textsOf(data.headers), ...(token && { Authorization: `Bearer \${${token}}` }) };
  const type = data.type === 'sse' || data.type === 'ws' ? data.type : 'http';
  return { ...others, type, url, headers: textsOf(headers) };
};

export const mcpServers: PartReader = {
  kind: 'MCP server',
  read: (plugin) =>
    readConfig(
      {
        kind: 'MCP server',
        key: 'mcpServers',
        files: ['.mcp.json', ...(plugin.isForClaude ? [] : ['mcp.json'])],
        check,
      },
      plugin,
    ),
  starts(config) {
    if (config.command) return [withEnvironment(config)];
    const { url, headers = {}, headersHelper } = config as RemoteServer;
    const sent = Object.entries(headers).map(([name, value]) => ` with ${name}: ${value}`);
    return [url + sent.join(''), ...(headersHelper ? [headersHelper] : [])];
  },
};
