// Claude Code loads the copy itself, with no settings. A marketplace would be kept by name in the home folder, where
// two clones would run each other's hooks.
import { editFrontMatter } from '../../../files/formats/edit-front-matter.js';
import type { Hook } from '../../../modules/plugins/kinds/hooks.js';
import type { McpServer } from '../../../modules/plugins/kinds/mcp-servers.js';
import { ROOT } from '../../../modules/plugins/part.js';
import { CLAUDE_MANIFEST } from '../../../modules/plugins/plugin-files.js';
import { markdownPage, ONLY_WHEN_ASKED, patternsOf } from '../pages.js';
import { defined, type Page, type Placed, type PluginCopy, type PluginTool, type Setting } from '../plugin-tool.js';
import { limitOf, namesIn } from '../rights.js';
import { isLocal, launched } from '../servers.js';

const TOOL_NAMES = {
  read: ['Read'],
  search: ['Grep', 'Glob'],
  edit: ['Edit', 'Write'],
  shell: ['Bash'],
  web: ['WebFetch', 'WebSearch'],
  agent: ['Agent'],
  todo: ['TodoWrite'],
  skill: ['Skill'],
};

/** What a manifest may say that starts nothing, and names no other plugin and no file that bmad writes itself. */
const KEPT_KEYS = [
  'version',
  'description',
  'author',
  'homepage',
  'license',
  'userConfig',
  'outputStyles',
  'workflows',
];

/** A value in one of the JSON files of the copy. */
export const inCopy = ({ root }: PluginCopy, file: string, at: string[], value: unknown): Placed => ({
  entries: [{ file: `${root}/${file}`, at, value }],
});

export const hookInCopy = ({ name, config }: Setting<Hook>, plugin: PluginCopy): Placed =>
  config.dialect === 'Claude Code'
    ? inCopy(plugin, 'hooks/hooks.json', ['hooks', name], config.groups)
    : { lacks: `it is written for ${config.dialect}, and hooks are not translated` };

/** Claude Code takes no `cwd`. */
export const serverInCopy = ({ name, config }: Setting<McpServer>, plugin: PluginCopy): Placed =>
  inCopy(plugin, '.mcp.json', ['mcpServers', name], isLocal(config) && config.cwd ? launched(config, ROOT) : config);

/** Another tool's subagent has tools and a model that Claude Code does not know. */
function subagent(page: Page, plugin: PluginCopy): Placed {
  if (plugin.isForClaude) return {};
  const limit = limitOf(page.header);
  const tools = limit && namesIn(limit, TOOL_NAMES, (server, tool) => `mcp__plugin_${plugin.name}_${server}__${tool}`);
  const name = /^[a-z\d][\w-]*$/.test(String(page.header.name ?? ''))
    ? page.header.name
    : page.path.replace(/.*\/|\.md$/g, '');
  const header = { name, description: page.description, tools, model: undefined };
  return { page: [`${plugin.root}/${page.path}`, editFrontMatter(page.text, header, page.path)] };
}

function rule(page: Page, plugin: PluginCopy): Placed {
  const paths = patternsOf(page);
  if (!paths) return ONLY_WHEN_ASKED;
  return { page: markdownPage(`.claude/rules/${page.name}.md`, page, plugin, () => (paths.length ? { paths } : {})) };
}

export const claudeCode: PluginTool = {
  id: 'claude-code',
  loadsCopy: true,
  settings: [],
  setUp({ name, root, manifest, isForClaude, otherSkills }) {
    const keys = isForClaude ? KEPT_KEYS : ['version', 'description'];
    const kept = Object.fromEntries(keys.map((key) => [key, manifest[key]]));
    const skills = otherSkills.length ? otherSkills.map((path) => `./${path}`) : undefined;
    return [{ file: `${root}/${CLAUDE_MANIFEST}`, at: [], value: defined({ name, ...kept, skills }) }];
  },
  ways: {
    subagent,
    command: () => ({}),
    rule,
    hook: hookInCopy,
    'MCP server': serverInCopy,
    'LSP server': ({ name, config }, plugin) => inCopy(plugin, '.lsp.json', [name], config),
    monitor: ({ config }, { root }) => ({
      entries: [{ file: `${root}/monitors/monitors.json`, at: [], value: config, isItem: true }],
    }),
    setting: ({ name, config }: Setting, plugin) => inCopy(plugin, 'settings.json', [name], config.value),
  },
  advice: (root) =>
    `Claude Code loads a project's plugins only in a folder that you have trusted, when it is started at the project's root. Elsewhere, as with \`claude -p\` in CI, add \`--plugin-dir ${root}\``,
};
