import type { ValueEntry } from '../../change/entries/entry.js';
import type { Data } from '../../modules/plugins/plugin-files.js';
import type { PartKind } from '../../project/lock/plugin-record.js';

/** The plugin's one copy in the project. */
export interface PluginCopy {
  name: string;
  /** Its folder. */
  root: string;
  manifest: Data;
  isForClaude: boolean;
  /** The ids of all the tools that were chosen. */
  tools: readonly string[];
  /** The paths in the copy of skills that are not directly in `skills/`. */
  otherSkills: readonly string[];
  /** A page's text with the plugin's root, paths and names made to lead to what is installed, for the file `to`. */
  rewrite(text: string, page: Page, to: string): string;
}

/** A subagent, a command or a rule, with its overrides applied. */
export interface Page {
  /** What the project knows it by. No other part or skill has this name. */
  name: string;
  /** In the copy. */
  path: string;
  description: string;
  header: Data;
  body: string;
  /** Header and body, as they are saved. */
  text: string;
}

/** A part that is data. */
export interface Setting<Config = Data> {
  /** Its key in a tool's settings. */
  name: string;
  config: Config;
}

/** What a tool gets of a part. With neither a file nor an entry, it has the part through another tool's. */
export interface Placed {
  /** The file that holds a page's text. */
  page?: [name: string, text: string];
  files?: [name: string, text: string][];
  /** Those in a file of the plugin's copy make up that file. The others go into files that the user owns. */
  entries?: ValueEntry[];
  /** What of the part does not carry over. */
  lost?: string;
  /** Why the tool cannot have it at all. */
  lacks?: string;
}

export type Way<Part> = (part: Part, plugin: PluginCopy) => Placed;

type PageKind = 'subagent' | 'command' | 'rule';

/** One row of the table of tool by kind of part. A new tool is one more of these in `tools/`. */
export interface PluginTool {
  id: string;
  /** Whether it loads the copy as a plugin, which then has to lie where Claude Code looks. */
  loadsCopy?: boolean;
  /** Whether it looks for skills all through Claude Code's folder, and so would find the copy's beside its own. */
  searchesCopy?: boolean;
  /** The user's files in which it gets entries. */
  settings: string[];
  /** What it needs once for each plugin. */
  setUp?(plugin: PluginCopy): ValueEntry[];
  ways: { [Kind in PartKind]?: Kind extends PageKind ? Way<Page> : Way<Setting<never>> };
  /** What its user has to do or know before the plugin works. */
  advice?(root: string, kinds: ReadonlySet<PartKind>): string | undefined;
}

/** Without the keys that have no value. */
export const defined = <Value extends object>(data: Value): Value =>
  Object.fromEntries(Object.entries(data).filter(([, value]) => value !== undefined)) as Value;
