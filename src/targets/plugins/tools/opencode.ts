import type { McpServer } from '../../../modules/plugins/kinds/mcp-servers.js';
import { mapTexts } from '../../../modules/plugins/read-config.js';
import { markdownPage, ONLY_WHEN_ASKED, patternsOf } from '../pages.js';
import { defined, type Page, type Placed, type PluginCopy, type PluginTool, type Setting } from '../plugin-tool.js';
import { limitOf, lostDetail, namesIn } from '../rights.js';
import { hasDefaults, isLocal, launched, unlessPluginOnly, usesRoot, VARIABLE } from '../servers.js';

const SETTINGS = 'opencode.json';

/** OpenCode writes this into a file that lacks it, which would leave the file behind when bmad's entries go. */
const SCHEMA = { file: SETTINGS, at: ['$schema'], value: 'https://opencode.ai/config.json' };

const TOOL_NAMES = {
  read: ['read', 'list'],
  search: ['grep', 'glob', 'list'],
  edit: ['edit'],
  shell: ['bash'],
  web: ['webfetch', 'websearch'],
  agent: ['task'],
  todo: ['todowrite'],
  skill: ['skill'],
};

/** Only denials are written. An `allow` would overrule a user who wants to be asked. */
function subagent(page: Page, plugin: PluginCopy): Placed {
  const limit = limitOf(page.header);
  const allowed = limit ? namesIn({ ...limit, mcp: [] }, TOOL_NAMES, String) : [];
  const denied = Object.values(TOOL_NAMES)
    .flat()
    .filter((name) => !allowed.includes(name));
  // A server's tools are SERVER_TOOL. The pattern also fits two questions that OpenCode asks, which stay questions.
  const servers = limit?.mcp.length ? {} : { '*_*': 'deny', external_directory: 'ask', doom_loop: 'ask' };
  const permission = limit && { ...Object.fromEntries(denied.map((name) => [name, 'deny'])), ...servers };
  const header = (description: string) => ({ description, mode: 'subagent', permission });
  const lost =
    lostDetail(limit) ??
    (limit?.mcp.length ? "it has every server's tools, and not only those that it lists" : undefined);
  return { page: markdownPage(`.opencode/agents/${page.name}.md`, page, plugin, header), lost };
}

function rule(page: Page, plugin: PluginCopy): Placed {
  const patterns = patternsOf(page);
  if (!patterns) return ONLY_WHEN_ASKED;
  const file = `.opencode/rules/${page.name}.md`;
  const scope = patterns.length ? `This rule is for the files that match ${patterns.join(', ')}.\n\n` : '';
  return {
    page: markdownPage(
      file,
      page,
      plugin,
      () => ({}),
      (body) => scope + body,
    ),
    entries: [SCHEMA, { file: SETTINGS, at: ['instructions'], value: file, isItem: true }],
  };
}

function server({ name, config }: Setting<McpServer>, { root }: PluginCopy): Placed {
  const place = (value: object): Placed => ({
    entries: [
      SCHEMA,
      {
        file: SETTINGS,
        at: ['mcp', name],
        value: mapTexts(defined(value), (text) => text.replace(VARIABLE, '{env:$1}')),
      },
    ],
  });
  if (!isLocal(config)) {
    const lost = hasDefaults(config) ? 'the defaults of its variables are lost, so set them' : undefined;
    return { ...place({ type: 'remote', url: config.url, headers: config.headers }), lost };
  }
  const {
    command,
    args = [],
    env,
  } = usesRoot(config) || hasDefaults(config) || config.cwd ? launched(config, root) : config;
  return place({ type: 'local', command: [command, ...args], environment: env });
}

export const opencode: PluginTool = {
  id: 'opencode',
  searchesCopy: true,
  settings: [SETTINGS],
  ways: {
    subagent,
    command: (page, plugin) => ({
      page: markdownPage(`.opencode/commands/${page.name}.md`, page, plugin, (description) => ({ description })),
    }),
    rule,
    'MCP server': unlessPluginOnly(server),
  },
};
