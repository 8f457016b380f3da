import { headerOf } from '../../files/formats/parse-front-matter.js';
import { isRecord } from '../../files/values.js';

/** With these keys of its front matter, a skill, a subagent or a command brings hooks or servers of its own. */
export const STARTING_KEYS = ['hooks', 'mcpServers', 'mcp-servers', 'mcp_servers'];

export function startedByPage(text: string | undefined): string[] {
  const header = headerOf(text) ?? {};
  return STARTING_KEYS.flatMap((key) => {
    const value = header[key];
    const named = isRecord(value) ? Object.entries(value) : value ? [[key, value]] : [];
    return named.map(([name, one]) => `${name}: ${JSON.stringify(one)}`);
  });
}
