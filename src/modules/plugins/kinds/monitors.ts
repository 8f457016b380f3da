import { isRecord } from '../../../files/values.js';
import type { PartReader } from '../part.js';
import { type ConfigKind, commandLine, readConfig } from '../read-config.js';

const check: ConfigKind['check'] = (data, _, refuse) => {
  if (!isRecord(data) || typeof data.command !== 'string') throw refuse('has no command');
  return data;
};

/** Commands that Claude Code keeps running beside a session. */
export const monitors: PartReader = {
  kind: 'monitor',
  read: (plugin) => readConfig({ kind: 'monitor', key: 'monitors', files: ['monitors/monitors.json'], check }, plugin),
  starts: (config) => [commandLine(config)],
};
