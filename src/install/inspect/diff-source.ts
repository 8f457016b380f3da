import { type FileDiff, patchOf } from '../../change/diff-plan.js';
import { textContent } from '../../files/content.js';
import { LITTER } from '../../overrides/skill/read-skill-layers.js';
import { fileIn, pathIn } from '../../project/lock/copies.js';
import { KEEP_OUT } from '../../project/lock/user-lock.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import { toolsIn } from '../../targets/tools.js';
import { installedCopies } from '../gather/plugins/installed-copies.js';
import { isInstalledCopy } from '../gather/render/render-module.js';
import type { PlannedInstall } from '../report/planned-install.js';

/** The installed copies against their source, so overrides and hand edits together. Equal copies are shown once. */
export function diffSource(
  snapshot: Snapshot,
  { sourceModules, lock, plan }: PlannedInstall,
  matches: (name: string) => boolean,
): FileDiff[] {
  const edited = new Set([...plan.kept, ...plan.changes.filter(({ backup }) => backup)].map(({ name }) => name));
  const destination = { place: snapshot.place, tools: toolsIn(lock), skillFolders: lock.skillFolders };
  const skills = sourceModules.flatMap((module) => {
    const copiesOf = installedCopies(module, destination);
    return module.skills.flatMap((skill) => (isInstalledCopy(module, skill.name) ? [] : { skill, ...copiesOf(skill) }));
  });
  const shown = new Set<string>();
  return skills.flatMap(({ skill, copies, filesIn }) =>
    copies.flatMap((copy) => {
      if (copy.isLink && snapshot.look(locate(snapshot.place, copy.name))) return [];
      const source = filesIn(copy, skillFilesFor(skill, copy.folder));
      const below = copy.isPage ? [] : snapshot.filesBelow(locate(snapshot.place, copy.name));
      const present = below.flatMap((file) => (LITTER.test(file) ? [] : fileIn(copy, file)));
      return [...new Set([...source.keys(), ...present])].flatMap((name): FileDiff[] => {
        const [file, original] = [pathIn(copy, name), source.get(name)];
        const from = locate(snapshot.place, name);
        const disk = matches(name) ? snapshot.look(from) : undefined;
        const key = [skill.name, file, original?.hash, disk?.hash].join();
        if (disk?.hash === textContent(KEEP_OUT.text).hash) return [];
        if (!matches(name) || disk?.hash === original?.hash || shown.has(key)) return [];
        shown.add(key);
        const patch = patchOf(name, ['(source)', original], ['(installed)', disk && { from }]);
        return [{ path: name, kind: 'source', edited: edited.has(name) || !lock.files[name], patch }];
      });
    }),
  );
}
