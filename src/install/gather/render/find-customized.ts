import { type Wanted, wantText } from '../../../change/wanted.js';
import type { Module } from '../../../modules/module.js';
import { personalFolders } from '../../../project/find-project.js';
import { CUSTOM, homeCustom } from '../../../project/layout.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';

/** The names for which some layer has a file or a folder. It lists a few folders, however many skills there are. */
export function overriddenNames(
  snapshot: Snapshot,
  modules: readonly Module[],
  moreFolders: string[] = [],
): Set<string> {
  const { place } = snapshot;
  const own = place.global ? [] : personalFolders(place.root, CUSTOM);
  const shipped = (place.global ? [] : modules).flatMap(({ files }) =>
    [...files.keys()].flatMap((name) => /^custom\/([^/]+)/.exec(name)?.[1] ?? []),
  );
  const entries = [...[...own, ...moreFolders, homeCustom()].flatMap((folder) => snapshot.list(folder)), ...shipped];
  return new Set(entries.map((name) => name.replace(/(\.user)?(\.toml)?$/, '')));
}

/** The ignore files cover `NAME.user.toml`. A folder of personal overlays gets a file of its own. */
export function ignorePersonalOverlays(wanted: Wanted, snapshot: Snapshot): void {
  const { place } = snapshot;
  for (const folder of place.global
    ? []
    : snapshot.list(locate(place, CUSTOM)).filter((name) => name.endsWith('.user'))) {
    const name = `${CUSTOM}/${folder}/.gitignore`;
    if (!snapshot.look(locate(place, name))) wantText(wanted, name, { from: undefined, to: '*\n' });
  }
}
