export const PART_KINDS = [
  'skill',
  'subagent',
  'command',
  'rule',
  'hook',
  'MCP server',
  'LSP server',
  'monitor',
  'setting',
  'app',
  'extension',
] as const;

export type PartKind = (typeof PART_KINDS)[number];

/** The kinds that are one page of Markdown. To an override, that page is the SKILL.md. */
export const isPageKind = (kind: PartKind): boolean => kind === 'subagent' || kind === 'command' || kind === 'rule';

/** What became of one part of a whole plugin. Of one that was removed, only the kind and the name are left. */
export interface PartRecord {
  kind: PartKind;
  /** Its name in the plugin, if the project knows it by another. */
  name?: string;
  /** A skill's folders, or a page's files. The one in the plugin's copy comes first. */
  copies?: string[];
  /** Its other files, and its entries in the tools' settings. */
  more?: string[];
  /** By tool, why that tool does not have it. */
  lacks?: Record<string, string>;
  /** By tool, what of it does not carry over. */
  loses?: Record<string, string>;
  /** The commands and addresses that it starts by itself. */
  starts?: string[];
}

/** A plugin that is installed whole. */
export interface PluginRecord {
  name: string;
  /** The folder of its copy. */
  root: string;
  /** The entries in the tools' settings that belong to no one part. */
  more?: string[];
  /** By the names that the project knows them by. */
  parts: Record<string, PartRecord>;
}

/** The keys of a module's `leftOut` that are the flag which would bring a part. */
export const NEEDS_WHOLE = '--whole';
export const NEEDS_CONSENT = '--allow-run';
