import type { PartReader } from '../part.js';
import { readPages } from '../read-pages.js';

export const commands: PartReader = {
  kind: 'command',
  read: (plugin) => readPages({ kind: 'command', key: 'commands' }, plugin),
};
