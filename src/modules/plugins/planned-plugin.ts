import type { PartKind } from '../../project/lock/plugin-record.js';
import type { Files } from '../module.js';
import type { Data } from './plugin-files.js';

/** Where one part, or one skill, stands in its plugin. */
export interface Member {
  kind: PartKind;
  /** Its name in the plugin. */
  name: string;
  /** Of a skill's folder or a page, in the plugin's copy. */
  path?: string;
  config?: unknown;
  /** The commands and addresses that it starts by itself. */
  starts?: string[];
}

/** A plugin that is installed whole. Its module's `skills` hold all its parts, so that each is chosen and customized alike. */
export interface WholePlugin {
  name: string;
  /** The name of its copy's folder. */
  folder: string;
  manifest: Data;
  isForClaude: boolean;
  allowRun: boolean;
  /** By the names that the project knows them by. Those that were removed are here too. */
  members: ReadonlyMap<string, Member>;
  shared: Files;
}

/** What a module has of being a plugin. */
export interface PlannedPlugin {
  /** By `PLUGIN:NAME`, what the project knows each of its installed parts by. */
  names: ReadonlyMap<string, string>;
  /** What it holds and is not installed, by the cause. */
  leftOut: Record<string, string[]>;
  whole?: WholePlugin;
}
