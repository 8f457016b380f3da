// Codex would copy a marketplace's plugin to the home folder, where it goes stale. So it gets each part in the project.
import type { McpServer, RemoteServer } from '../../../modules/plugins/kinds/mcp-servers.js';
import { findTool } from '../../tools.js';
import { explainArguments, markdownPage, textsFor, tomlPage } from '../pages.js';
import type { Page, Placed, PluginCopy, PluginTool, Setting } from '../plugin-tool.js';
import { asReadOnly, limitOf } from '../rights.js';
import { asEntry, isLocal, launched, unlessPluginOnly, usesRoot, variablesOf } from '../servers.js';

const SETTINGS = '.codex/config.toml';
const SHARED_SKILLS = '.agents/skills';

function subagent(page: Page, plugin: PluginCopy): Placed {
  const file = `.codex/agents/${page.name}.toml`;
  const { description, body } = textsFor(file, page, plugin);
  const { isReadOnly, lost } = asReadOnly(limitOf(page.header));
  const values = { name: page.name, description, sandbox_mode: isReadOnly ? 'read-only' : undefined };
  return { page: [file, tomlPage(values, 'developer_instructions', body || description)], lost };
}

/** It has no commands, so each is a skill that only the user invokes. A tool that shares its skills has its own. */
function command(page: Page, plugin: PluginCopy): Placed {
  const isShared = plugin.tools.some((id) => id !== 'codex' && findTool(id)?.projectFolder === SHARED_SKILLS);
  const folder = `${isShared ? '.codex/skills' : SHARED_SKILLS}/${page.name}`;
  const header = (description: string) => ({ name: page.name, description, 'disable-model-invocation': true });
  return {
    page: markdownPage(`${folder}/SKILL.md`, page, plugin, header, explainArguments),
    files: [[`${folder}/agents/openai.yaml`, 'policy:\n  allow_implicit_invocation: false\n']],
  };
}

/** It fills in no variable, but has a key for a header that is one, and for a token. */
function remoteServer({ type, url, headers = {} }: RemoteServer): Record<string, unknown> | string {
  if (type === 'sse') return 'it speaks SSE';
  if (url.includes('${')) return 'its address has a variable in it';
  const value: Record<string, unknown> = { url };
  const add = (key: string, name: string, text: string) =>
    Object.assign(value, { [key]: { ...(value[key] as object), [name]: text } });
  for (const [name, text] of Object.entries(headers)) {
    const [, bearer, variable] = /^(Bearer )?\$\{(\w+)(?::-)?\}$/.exec(text) ?? [];
    if (variable && !bearer) add('env_http_headers', name, variable);
    else if (variable && /^authorization$/i.test(name)) value.bearer_token_env_var = variable;
    else if (text.includes('${')) return `its header ${name} mixes text and a variable`;
    else add('http_headers', name, text);
  }
  return value;
}

function server({ name, config }: Setting<McpServer>, { root }: PluginCopy): Placed {
  const place = (value: object) => asEntry(SETTINGS, ['mcp_servers', name], value);
  if (!isLocal(config)) {
    const value = remoteServer(config);
    return typeof value === 'string' ? { lacks: value } : place(value);
  }
  const variables = variablesOf(config);
  const { command, args, env, cwd } = usesRoot(config) || variables.length ? launched(config, root) : config;
  return place({ command, args, env, cwd, env_vars: variables.length ? variables : undefined });
}

export const codex: PluginTool = {
  id: 'codex',
  settings: [SETTINGS],
  ways: {
    subagent,
    command,
    'MCP server': unlessPluginOnly(server),
  },
  advice: (_, kinds) =>
    kinds.has('subagent') || kinds.has('MCP server')
      ? 'Codex reads subagents and servers only in a project that you have trusted'
      : undefined,
};
