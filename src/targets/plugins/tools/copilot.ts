// Copilot CLI loads the same copy as Claude Code, and gets its hooks and servers from there. It fills in no plugin root
// in a text, and would name a subagent otherwise than the shared skills do. So it gets each page as a file of its own,
// and a manifest of its own, which hides the copy's pages. A skill in the project hides the copy's of the same name.
import type { Hook } from '../../../modules/plugins/kinds/hooks.js';
import { explainArguments, markdownPage, ONLY_WHEN_ASKED, patternsOf } from '../pages.js';
import { defined, type Page, type Placed, type PluginCopy, type PluginTool, type Setting } from '../plugin-tool.js';
import { limitOf, lostDetail, namesIn } from '../rights.js';
import { hookInCopy, inCopy, serverInCopy } from './claude-code.js';

const SETTINGS = '.github/copilot/settings.json';
const OWN = '.plugin';
const MANIFEST = `${OWN}/plugin.json`;

const TOOL_NAMES = {
  read: ['read'],
  search: ['search'],
  edit: ['edit'],
  shell: ['execute'],
  web: ['web'],
  agent: ['agent'],
  todo: ['todo'],
  skill: ['skill'],
};

/** Keys of Copilot's own agents, which the other tools' plugins do not have. */
const OWN_KEYS = ['argument-hint', 'user-invocable', 'disable-model-invocation', 'target', 'handoffs', 'mcp-servers'];

function subagent(page: Page, plugin: PluginCopy): Placed {
  const { name, header } = page;
  const limit = limitOf(header);
  const isOwn = !plugin.isForClaude && header.readonly === undefined;
  const tools = isOwn ? header.tools : limit && namesIn(limit, TOOL_NAMES, (server, tool) => `${server}/${tool}`);
  const kept = isOwn ? Object.fromEntries(OWN_KEYS.map((key) => [key, header[key]])) : {};
  const file = `.github/agents/${name}.agent.md`;
  return {
    page: markdownPage(file, page, plugin, (description) => ({ name, description, tools, ...kept })),
    lost: lostDetail(limit),
  };
}

function command(page: Page, plugin: PluginCopy): Placed {
  const header = (description: string) => ({
    name: page.name,
    description,
    'disable-model-invocation': page.header['disable-model-invocation'],
  });
  return { page: markdownPage(`.github/skills/${page.name}/SKILL.md`, page, plugin, header, explainArguments) };
}

function rule(page: Page, plugin: PluginCopy): Placed {
  const patterns = patternsOf(page);
  if (!patterns) return ONLY_WHEN_ASKED;
  // It reads Claude Code's rules too.
  if (plugin.tools.includes('claude-code')) return {};
  const file = `.github/instructions/${page.name}.instructions.md`;
  return { page: markdownPage(file, page, plugin, () => ({ applyTo: patterns.join(',') || '**' })) };
}

/** Values in a file of Copilot's own, which its manifest has to name. */
function inOwnFile(plugin: PluginCopy, key: string, ...values: [at: string[], value: unknown][]): Placed {
  const file = `${OWN}/${key}.json`;
  const all = [
    inCopy(plugin, MANIFEST, [key], `./${file}`),
    ...values.map(([at, value]) => inCopy(plugin, file, at, value)),
  ];
  return { entries: all.flatMap(({ entries = [] }) => entries) };
}

export const copilot: PluginTool = {
  id: 'github-copilot',
  loadsCopy: true,
  settings: [SETTINGS],
  setUp({ name, root, manifest: { version } }) {
    const marketplace = `bmad-${name}`;
    const listing = { name: marketplace, owner: { name: 'bmad' }, plugins: [{ name, source: './' }] };
    return [
      {
        file: `${root}/${MANIFEST}`,
        at: [],
        value: defined({ name, version, agents: `./${OWN}`, commands: `./${OWN}` }),
      },
      { file: `${root}/${OWN}/marketplace.json`, at: [], value: listing },
      {
        file: SETTINGS,
        at: ['extraKnownMarketplaces', marketplace],
        value: { source: { source: 'directory', path: `./${root}` } },
      },
      { file: SETTINGS, at: ['enabledPlugins', `${name}@${marketplace}`], value: true },
    ];
  },
  ways: {
    subagent,
    command,
    rule,
    hook: (hook: Setting<Hook>, plugin) =>
      hook.config.dialect === 'Copilot'
        ? inOwnFile(plugin, 'hooks', [['version'], 1], [['hooks', hook.name], hook.config.groups])
        : hookInCopy(hook, plugin),
    'MCP server': serverInCopy,
    'LSP server'({ name, config }: Setting, plugin) {
      const { command, args = [], env, extensionToLanguage: fileExtensions, initializationOptions } = config;
      return inOwnFile(plugin, 'lspServers', [
        ['lspServers', name],
        { command, args, env, fileExtensions, initializationOptions },
      ]);
    },
  },
};
