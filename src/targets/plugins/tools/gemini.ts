import path from 'node:path';
import type { McpServer } from '../../../modules/plugins/kinds/mcp-servers.js';
import { ROOT } from '../../../modules/plugins/part.js';
import { mapTexts } from '../../../modules/plugins/read-config.js';
import { explainArguments, markdownPage, textsFor, tomlPage } from '../pages.js';
import type { Page, Placed, PluginCopy, PluginTool, Setting } from '../plugin-tool.js';
import { limitOf, lostDetail, namesIn } from '../rights.js';
import { asEntry, isLocal, unlessPluginOnly } from '../servers.js';

const SETTINGS = '.gemini/settings.json';

const TOOL_NAMES = {
  read: ['read_file', 'list_directory'],
  search: ['grep_search', 'glob', 'list_directory'],
  edit: ['replace', 'write_file'],
  shell: ['run_shell_command'],
  web: ['web_fetch', 'google_web_search'],
  agent: [],
  todo: ['write_todos'],
  skill: ['activate_skill'],
};

/** To Gemini CLI a `${NAME}` in a subagent is an input, and one that is missing stops it. A shell reads these the same. */
const withoutInputs = (body: string): string =>
  body.replace(/\$\{(\w+)\}(?=(\w)?)/g, (_, name, next) => (next ? `\${${name}:-}` : `$${name}`));

function subagent(page: Page, plugin: PluginCopy): Placed {
  const limit = limitOf(page.header);
  const tools = limit && namesIn(limit, TOOL_NAMES, (server, tool) => `mcp_${server}_${tool}`);
  const header = (description: string) => ({ name: page.name, description, tools });
  return {
    page: markdownPage(`.gemini/agents/${page.name}.md`, page, plugin, header, withoutInputs),
    lost: lostDetail(limit),
  };
}

/** It runs `!{…}` and includes `@{…}`, and has one word for all the arguments. */
function command(page: Page, plugin: PluginCopy): Placed {
  const file = `.gemini/commands/${page.name}.toml`;
  const { description, body } = textsFor(file, page, plugin);
  const isBalanced = (text: string) => text.split('{').length === text.split('}').length;
  const prompt = (/\$\d\b/.test(body) ? explainArguments(body) : body)
    .replace(/([!@])\{/g, '$1 {')
    .replace(/(?<!\S)!`([^`\n]+)`/g, (whole, shell) => (isBalanced(shell) ? `!{${shell}}` : whole))
    .replaceAll('$ARGUMENTS', '{{args}}');
  return { page: [file, tomlPage({ description }, 'prompt', prompt)] };
}

/** It reads its settings only in the folder where it is started, so a relative path holds. */
function server({ name, config }: Setting<McpServer>, { root }: PluginCopy): Placed {
  const place = (value: object) => asEntry(SETTINGS, ['mcpServers', name], value);
  if (!isLocal(config)) return place({ type: config.type, url: config.url, headers: config.headers });
  const { command, args, env } = config;
  const cwd = config.cwd?.replace(ROOT, root);
  const fromCwd = path.posix.relative(`/${cwd ?? ''}`, `/${root}`) || '.';
  return place({ ...mapTexts({ command, args, env }, (text) => text.replaceAll(ROOT, fromCwd)), cwd });
}

export const gemini: PluginTool = {
  id: 'gemini',
  settings: [SETTINGS],
  ways: {
    subagent,
    command,
    'MCP server': unlessPluginOnly(server),
  },
  advice: (_, kinds) =>
    kinds.has('subagent')
      ? 'Gemini CLI asks you to enable each new or changed subagent when it next starts'
      : undefined,
};
