import { formatJson } from '../../files/formats/format-json.js';
import { pickKeys } from '../../overrides/layers/pick-keys.js';
import type { Resolution } from '../../overrides/resolve-skill.js';
import { warn, writeRaw } from '../output.js';

export interface ResolveRequest {
  skill: string;
  key?: string[];
  projectRoot?: string;
}

/** Always indented: these are the bytes of the Python resolver that published skills were written for. */
export function printResolution({ values }: Resolution, keys: string[] = []): void {
  writeRaw(`${formatJson(pickKeys(values, keys, warn))}\n`);
}
