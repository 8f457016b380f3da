import type { Warn } from '../../../files/errors.js';
import { readYamlMap } from '../../../files/formats/read-yaml.js';
import { isFile } from '../../../files/probe.js';
import { isRecord } from '../../../files/values.js';
import { MANIFESTS, SCRIPTS } from '../../../project/layout.js';
import { isModuleCode } from '../../../project/names.js';
import { locate, type Place } from '../../../project/place.js';

/** What bmad-method's manifest.yaml says. */
export interface OldInstall {
  version: string;
  /** Releases before 6.4 have skills that cannot be customized, and overrides in YAML. */
  isEarly: boolean;
  modules: ({ name: string } & Record<string, string | undefined>)[];
  tools: string[];
}

const listOf = (data: unknown): unknown[] => (Array.isArray(data) ? data : []);

export function findOldInstall(place: Place, warn: Warn): OldInstall | undefined {
  const file = locate(place, `${MANIFESTS}/manifest.yaml`);
  // The setup of version 7 leaves the manifests of version 6 lying there.
  if (!isFile(file) || isFile(locate(place, `${SCRIPTS}/setup.py`))) return undefined;
  const { data } = readYamlMap(file, warn);
  const version = String((isRecord(data.installation) ? data.installation.version : data.version) ?? '');
  const minor = /^6\.(\d+)\.\d+[\w.+-]*$/.exec(version)?.[1];
  if (minor === undefined) return undefined;
  const modules = listOf(data.modules).flatMap((entry) => {
    const fields = Object.entries(isRecord(entry) ? entry : { name: entry }).filter(([, value]) => value != null);
    const module = Object.fromEntries(fields.map(([key, value]) => [key, String(value)]));
    return module.name && isModuleCode(module.name) ? { ...module, name: module.name } : [];
  });
  if (!modules.some(({ name }) => name === 'core')) modules.unshift({ name: 'core' });
  return { version, isEarly: Number(minor) < 4, modules, tools: listOf(data.ides).map(String) };
}
