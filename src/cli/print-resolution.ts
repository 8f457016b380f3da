import { pickKeys } from '../config/pick-keys.js';
import { locateSkill } from '../customize/locate-skill.js';
import { resolveSkill } from '../customize/resolve-skill.js';
import { formatJson } from '../files/format-json.js';
import { warn, writeRaw } from './output.js';

export interface ResolveRequest {
  skill: string;
  key?: string[];
  projectRoot?: string;
}

export function printResolution({ skill, key = [], projectRoot }: ResolveRequest): void {
  const { values } = resolveSkill(locateSkill(skill, projectRoot), warn);
  writeRaw(`${formatJson(pickKeys(values, key, warn))}\n`);
}
