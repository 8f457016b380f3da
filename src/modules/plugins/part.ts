import type { Content } from '../../files/content.js';
import type { Diagnostic } from '../../files/errors.js';
import type { PartKind } from '../../project/lock/plugin-record.js';
import type { Data } from './plugin-files.js';
import type { Plugin } from './read-plugins.js';

/** What a plugin holds beside its skills. */
export interface Part {
  kind: PartKind;
  /** As the plugin's own texts spell it after `PLUGIN:`. */
  name: string;
  description: string;
  /** The file that declares it. */
  origin: string;
  /** A subagent, a command and a rule are each one page. Its path is the one in the plugin's copy. */
  page?: { path: string; content: Content };
  /** The other kinds are data. Each way to write the plugin's root is `ROOT` in it. */
  config?: unknown;
  /** Why it cannot be read. */
  problem?: Diagnostic;
}

/** One kind of part. A new kind is one more of these in `kinds/`. */
export interface PartReader {
  kind: PartKind;
  read(plugin: Plugin): Part[];
  /** The commands and addresses that such a part starts by itself. Only these kinds need consent. */
  starts?(config: Data): string[];
}

export const ROOT = `\${CLAUDE_PLUGIN_ROOT}`;

/** The tools' names for a plugin's root. */
export const ROOT_VARIABLE =
  /\$\{(?:(?:CLAUDE|CURSOR|CODEX|COPILOT)_)?PLUGIN_ROOT\}|\$(?:CLAUDE|CURSOR|CODEX|COPILOT)_PLUGIN_ROOT\b/g;
