// Written from Cursor's docs, and never run against it.
import type { McpServer } from '../../../modules/plugins/kinds/mcp-servers.js';
import { ROOT } from '../../../modules/plugins/part.js';
import { mapTexts } from '../../../modules/plugins/read-config.js';
import { explainArguments, markdownPage, patternsOf, textsFor } from '../pages.js';
import type { Page, Placed, PluginCopy, PluginTool, Setting } from '../plugin-tool.js';
import { asReadOnly, limitOf } from '../rights.js';
import { asEntry, hasDefaults, isLocal, launched, unlessPluginOnly, VARIABLE } from '../servers.js';

const SETTINGS = '.cursor/mcp.json';

function subagent(page: Page, plugin: PluginCopy): Placed {
  const { isReadOnly, lost } = asReadOnly(limitOf({ ...page.header, readonly: undefined }));
  const readonly = isReadOnly || page.header.readonly === true || undefined;
  const header = (description: string) => ({ name: page.name, description, readonly });
  return { page: markdownPage(`.cursor/agents/${page.name}.md`, page, plugin, header), lost };
}

/** This front matter is not YAML: Cursor takes the quotes around a pattern for a part of it. */
function rule(page: Page, plugin: PluginCopy): Placed {
  const file = `.cursor/rules/${page.name}.mdc`;
  const { description, body } = textsFor(file, page, plugin);
  const patterns = patternsOf(page);
  const lines = [
    `description: ${description.replace(/\s+/g, ' ')}`,
    ...(patterns?.length ? [`globs: ${patterns.join(',')}`] : []),
    `alwaysApply: ${patterns?.length === 0}`,
  ];
  return { page: [file, `---\n${lines.join('\n')}\n---\n\n${body}`] };
}

function server({ name, config }: Setting<McpServer>, { root }: PluginCopy): Placed {
  const inItsWords = (text: string) =>
    text.replace(VARIABLE, (whole, variable) =>
      whole === ROOT ? `\${workspaceFolder}/${root}` : `\${env:${variable}}`,
    );
  const place = (value: object) => asEntry(SETTINGS, ['mcpServers', name], mapTexts(value, inItsWords));
  if (!isLocal(config)) {
    const lost = hasDefaults(config) ? 'the defaults of its variables are lost, so set them' : undefined;
    return { ...place({ url: config.url, headers: config.headers }), lost };
  }
  const { command, args, env } = config.cwd || hasDefaults(config) ? launched(config, ROOT) : config;
  return place({ type: 'stdio', command, args, env });
}

export const cursor: PluginTool = {
  id: 'cursor',
  settings: [SETTINGS],
  ways: {
    subagent,
    command: (page, plugin) => ({
      page: markdownPage(`.cursor/commands/${page.name}.md`, page, plugin, () => ({}), explainArguments),
    }),
    rule,
    'MCP server': unlessPluginOnly(server),
  },
};
