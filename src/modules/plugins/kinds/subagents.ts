import type { PartReader } from '../part.js';
import { readPages } from '../read-pages.js';

/** Copilot's agents have a title there, and go by the name of their file. */
const nameIn = ({ name }: Record<string, unknown>) =>
  typeof name === 'string' && /^[a-z\d][\w-]*$/.test(name) ? name : undefined;

export const subagents: PartReader = {
  kind: 'subagent',
  read: (plugin) => readPages({ kind: 'subagent', key: 'agents', nameIn }, plugin),
};
