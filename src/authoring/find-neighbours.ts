import { existsSync } from 'node:fs';
import path from 'node:path';
import { ancestors } from '../files/paths.js';
import { listFolder } from '../files/probe.js';

// A neighbour that may not be read is simply not there, so these never throw.
const holds = (folder: string, name: string) => existsSync(path.join(folder, name));

/** The module that holds `folder` in its source, and the modules beside it. The search stays in the repository. */
export function moduleFoldersAround(folder: string): string[] {
  const home = ancestors(folder).find((above) => holds(above, 'module.yaml') || holds(above, '.git'));
  if (!home || !holds(home, 'module.yaml')) return [];
  const parent = path.dirname(home);
  const siblings = holds(home, '.git') ? [] : listFolder(parent).map(({ name }) => path.join(parent, name));
  return [home, ...siblings.filter((sibling) => sibling !== home && holds(sibling, 'module.yaml'))];
}

/** The names of the skills in the folder that holds `skill`. */
export function skillsBeside(skill: string): string[] {
  const parent = path.dirname(skill);
  if (!holds(skill, 'SKILL.md')) return [];
  return listFolder(parent).flatMap(({ name }) => (holds(path.join(parent, name), 'SKILL.md') ? name : []));
}
