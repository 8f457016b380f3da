import type { PartReader } from '../part.js';
import { readConfig } from '../read-config.js';

/** Connectors of a ChatGPT account. No file in a project can switch one on, so they are only named. */
export const apps: PartReader = {
  kind: 'app',
  read: (plugin) => readConfig({ kind: 'app', key: 'apps', files: ['.app.json'], check: () => ({}) }, plugin),
};
