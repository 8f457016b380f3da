import type { Module } from '../../../modules/module.js';
import { baselineFolders } from '../../../overrides/layers/layers.js';
import { personalFolders } from '../../../project/find-project.js';
import { CUSTOM, homeCustom, SHARED_OVERRIDES } from '../../../project/layout.js';
import type { Snapshot } from '../../../project/snapshot.js';

/** The names for which some layer has a file or a folder. It lists a few folders, however many skills there are. */
export function overriddenNames(
  snapshot: Snapshot,
  modules: readonly Module[],
  moreFolders: string[] = [],
): Set<string> {
  const { place } = snapshot;
  const own = place.global
    ? []
    : [...baselineFolders(place.root, snapshot.list), ...personalFolders(place.root, CUSTOM)];
  const shipped = (place.global ? [] : modules).flatMap(({ files }) =>
    [...files.keys()].flatMap((name) => /^custom\/([^/]+)/.exec(name)?.[1] ?? []),
  );
  const entries = [...[...own, ...moreFolders, homeCustom()].flatMap((folder) => snapshot.list(folder)), ...shipped];
  return new Set(entries.map((name) => name.replace(/(\.user)?(\.toml)?$/, '')));
}

/** `names` are from `overriddenNames`. A shared file may be for any skill. */
export const mayBeOverridden = (names: ReadonlySet<string>, skill: string): boolean =>
  names.has(skill) || names.has(SHARED_OVERRIDES);
