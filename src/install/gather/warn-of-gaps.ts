import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { isInside, relativePath } from '../../files/paths.js';
import type { Skill } from '../../modules/module.js';
import type { Lock } from '../../project/lock/lock.js';
import type { Gap } from '../../sources/fetching.js';
import { partsOf, type SelectedModule } from './selection.js';

const NAMED_AT_MOST = 5;

const WORDS: Record<Gap['kind'], { what: string; hint: string }> = {
  lfs: {
    what: 'files in Git LFS',
    hint: 'If a skill needs them, clone the repository with git-lfs and add that folder.',
  },
  name: {
    what: 'files whose names cannot be written on this system',
    hint: 'Ask its author to rename them.',
  },
  submodule: {
    what: 'submodules',
    hint: 'If one holds skills, add its own repository. If a skill needs one, clone with --recurse-submodules and add that folder.',
  },
};

function remarkOn({ url, twin }: Gap): string {
  if (twin) return ` (this disk takes it for ${path.posix.basename(twin)})`;
  return url ? ` (${url})` : '';
}

/** Names the submodules and files that belong to what is installed and are missing from it, when that is news. */
export function warnOfGaps(selected: SelectedModule[], skills: Skill[], lock: Lock | undefined, warn: Warn): void {
  const installed = new Set(lock?.modules.flatMap((module) => module.skills));
  const locked = lock?.modules.flatMap((module) => [module, ...(module.extensions ?? [])]) ?? [];
  for (const { offer, only } of selected.flatMap(partsOf)) {
    if (!offer?.from.gaps.length) continue;
    const { from, found } = offer;
    const { resolved, integrity } = from.revision;
    const isKnown = locked.some((origin) => origin.resolved === resolved && origin.integrity === integrity);
    const folders = skills
      .filter(({ name }) => !isKnown || !installed.has(name))
      .map(({ origin }) => path.dirname(origin));
    const isInModule = (file: string) =>
      (found.home && isInside(found.home.path, file)) ||
      folders.some((skill) => path.dirname(skill) === path.dirname(file));
    const missed = from.gaps.filter(
      ({ file }) => folders.some((skill) => isInside(skill, file)) || (!isKnown && !only && isInModule(file)),
    );
    for (const [kind, { what, hint }] of Object.entries(WORDS)) {
      const names = missed
        .filter((gap) => gap.kind === kind)
        .map((gap) => relativePath(from.folder, gap.file) + remarkOn(gap));
      if (!names.length) continue;
      const more = names.length > NAMED_AT_MOST ? `, and ${names.length - NAMED_AT_MOST} more` : '';
      const message = `${from.label} has ${what}, which are not fetched or installed: ${names.slice(0, NAMED_AT_MOST).join(', ')}${more}`;
      warn({ code: `${kind}-left-out`, message, hint });
    }
  }
}
