import type { PartReader } from '../part.js';
import { readConfig } from '../read-config.js';

/** A plugin's own settings for Claude Code. They can name a command, or put a subagent in charge of every session. */
export const settings: PartReader = {
  kind: 'setting',
  read: (plugin) =>
    plugin.isForClaude
      ? readConfig(
          { kind: 'setting', key: 'settings', files: ['settings.json'], check: (value) => ({ value }) },
          plugin,
        )
      : [],
  starts: ({ value }) => [JSON.stringify(value)],
};
