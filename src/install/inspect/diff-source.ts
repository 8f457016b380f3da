import { type FileDiff, patchOf } from '../../change/diff-plan.js';
import { LITTER } from '../../overrides/skill/read-skill-layers.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import { isInstalledCopy } from '../gather/render/render-module.js';
import type { PlannedInstall } from '../report/planned-install.js';

/** The installed copies against their source, so overrides and hand edits together. Equal copies are shown once. */
export function diffSource(
  snapshot: Snapshot,
  { sourceModules, lock, plan }: PlannedInstall,
  matches: (name: string) => boolean,
): FileDiff[] {
  const edited = new Set([...plan.kept, ...plan.changes.filter(({ backup }) => backup)].map(({ name }) => name));
  const skills = sourceModules.flatMap((module) => module.skills.filter(({ name }) => !isInstalledCopy(module, name)));
  const shown = new Set<string>();
  return skills.flatMap((skill) =>
    lock.skillFolders.flatMap((folder) => {
      const [copy, source] = [`${folder}/${skill.name}`, skillFilesFor(skill, folder)];
      const present = snapshot.filesBelow(locate(snapshot.place, copy)).filter((file) => !LITTER.test(file));
      return [...new Set([...source.keys(), ...present])].flatMap((file): FileDiff[] => {
        const [name, original] = [`${copy}/${file}`, source.get(file)];
        const from = locate(snapshot.place, name);
        const disk = matches(name) ? snapshot.look(from) : undefined;
        const key = [skill.name, file, original?.hash, disk?.hash].join();
        if (!matches(name) || disk?.hash === original?.hash || shown.has(key)) return [];
        shown.add(key);
        const patch = patchOf(name, ['(source)', original], ['(installed)', disk && { from }]);
        return [{ path: name, kind: 'source', edited: edited.has(name) || !lock.files[name], patch }];
      });
    }),
  );
}
