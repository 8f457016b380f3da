// A subagent's limit on its tools, in words that every AI tool has some form of.
import type { Data } from '../../modules/plugins/plugin-files.js';

/** Claude Code's and Copilot's names for each right. Copilot's may have a group before a slash. */
const NAMES = {
  read: /^(read|notebookread|view|readfile)$/,
  search: /^(grep|glob|ls|search|codebase|usages|searchresults|findtestfiles)$/,
  edit: /^(edit|write|multiedit|notebookedit|editfiles|create|createfile|new)$/,
  shell:
    /^(bash|powershell|bashoutput|killshell|shell|execute|runcommands|runinterminal|runtasks|runtests|terminalcommand)$/,
  web: /^(webfetch|websearch|web|fetch|githubrepo)$/,
  agent: /^(agent|task|runsubagent|custom-agent)$/,
  todo: /^(todowrite|todos?|task(create|get|list|update))$/,
  skill: /^skill$/,
};

export type Right = keyof typeof NAMES;
const RIGHTS = Object.keys(NAMES) as Right[];

export interface Limit {
  rights: Right[];
  /** A tool of `*` is all of its server's. */
  mcp: { server: string; tool: string }[];
  /** Entries such as `Bash(git log:*)`, which allow less than their right does. */
  narrower: string[];
}

function entriesOf(list: unknown): string[] {
  const texts = [list].flat().filter((item) => typeof item === 'string');
  return texts.flatMap((text) => text.match(/(?:\((?:[^()]|\([^()]*\))*\)|[^\s,])+/g) ?? []);
}

function rightOf(entry: string): Right | undefined {
  const name = entry.replace(/[(/].*/s, '').toLowerCase();
  return RIGHTS.find((right) => NAMES[right].test(name));
}

function mcpOf(entry: string): Limit['mcp'] {
  const [, server, tool = '*'] =
    /^mcp__(?:plugin_[^_]+_)?([\w-]+?)(?:__([\w*-]+))?$/.exec(entry) ?? /^([\w-]+)\/([\w*-]+)$/.exec(entry) ?? [];
  return server && server !== 'vscode' && !rightOf(entry) ? [{ server, tool }] : [];
}

/** Nothing if the subagent may use every tool. A tool that has no equal elsewhere drops out, which only narrows it. */
export function limitOf({ tools, disallowedTools, readonly }: Data): Limit | undefined {
  const denied = [...entriesOf(disallowedTools), ...(readonly === true ? ['edit', 'shell'] : [])];
  const allowed = tools == null || entriesOf(tools).includes('*') ? undefined : entriesOf(tools);
  if (!allowed && !denied.length) return undefined;
  // VS Code's `search` and `codebase` read files too.
  const given = allowed?.flatMap((entry) => [rightOf(entry), /^(search|codebase)/.test(entry) && 'read']) ?? RIGHTS;
  const rights = RIGHTS.filter((right) => given.includes(right) && !denied.map(rightOf).includes(right));
  const isWhole = (right: Right | undefined) =>
    allowed?.some((entry) => !entry.includes('(') && rightOf(entry) === right);
  const narrower = allowed?.filter((entry) => rightOf(entry) && !isWhole(rightOf(entry))) ?? [];
  return { rights, mcp: allowed?.flatMap(mcpOf) ?? [], narrower };
}

/** A limit in one tool's own names. */
export const namesIn = (
  { rights, mcp }: Limit,
  names: Record<Right, string[]>,
  mcpName: (server: string, tool: string) => string,
): string[] => [
  ...new Set([...rights.flatMap((right) => names[right]), ...mcp.map(({ server, tool }) => mcpName(server, tool))]),
];

export const lostDetail = (limit: Limit | undefined): string | undefined =>
  limit?.narrower.length ? `the limit to ${limit.narrower.join(', ')} is lost, so it has all of that tool` : undefined;

/** For a tool whose only limit is a switch. */
export function asReadOnly(limit: Limit | undefined): { isReadOnly: boolean; lost?: string } {
  const isReadOnly = limit !== undefined && !limit.rights.includes('edit') && !limit.rights.includes('shell');
  return { isReadOnly, lost: limit && `its list of tools is lost${isReadOnly ? ', but it stays read-only' : ''}` };
}
