// `link = true`: the tools read a folder of the project itself, and no copy of it.

import path from 'node:path';
import { BmadError, UsageError, type Warn } from '../../../files/errors.js';
import { canMakeLinksIn } from '../../../files/links.js';
import { isInside, relativePath } from '../../../files/paths.js';
import { isFolder, lstatIfPresent, realPath } from '../../../files/probe.js';
import type { Skill } from '../../../modules/module.js';
import { STATE } from '../../../project/layout.js';
import type { Lock } from '../../../project/lock/lock.js';
import { type Placement, placementOf } from '../../../project/lock/placement.js';
import { locate, type Place } from '../../../project/place.js';
import { type SkillLink, skillLinks } from '../../../project/skill-links.js';
import type { SourceEntry } from '../../../project/wishes.js';
import type { OpenSource } from '../../../sources/open-source.js';
import type { Intent } from '../../intent/intent.js';
import type { PlannedModule } from '../assemble-modules.js';
import type { Member } from '../entries/name-entries.js';
import type { Brought } from './entry-tools.js';

const isProjectFolder = ({ source, folder }: OpenSource, { root }: Place): boolean =>
  source.localPath === folder && isInside(root, realPath(folder));

/** An entry once `--link` or `--no-link` has had its say. In a project that extends it, a baseline's folder is copied. */
export function editEntryLink(entry: SourceEntry, members: Member[], intent: Intent, place: Place): SourceEntry {
  const isNamed = members.some(({ part: { picks } }) => picks && !picks.rewritten);
  const isAsked = isNamed && intent.placing.link !== undefined;
  const link = isAsked ? intent.placing.link || undefined : entry.link;
  for (const { part } of link ? members : []) {
    const { from } = part.offer ?? {};
    if (!from || part.followsBaseline || (!part.whole && isProjectFolder(from, place))) continue;
    const problem = {
      code: 'cannot-link',
      message: part.whole
        ? `${from.label} is installed as a whole plugin, which is laid out for each tool and cannot be linked`
        : `${from.label} is no folder in ${place.global ? 'your home folder' : 'this project'}, so its skills cannot be linked`,
      hint: isAsked ? 'Leave --link out.' : isNamed ? 'Add --no-link.' : 'Delete `link = true` from its entry.',
    };
    throw isNamed ? new UsageError(problem) : new BmadError({ ...problem, ...part.picks?.rewritten?.placeOf('link') });
  }
  return { ...entry, link };
}

/** Whether a tool that reads `folder` has the original there, so that nothing may be put in its place or beside it. */
function holds(folder: string, name: string, original: string, place: Place): boolean {
  const real = realPath(locate(place, folder));
  return path.dirname(original) === real || isInside(path.join(real, name), original);
}

/**
 * The placement of a skill whose entry has `link`. One that cannot be read now is where the lock says. One whose files
 * differ from its folder's, by a new name or a build for each tool, is copied.
 */
export function linked(
  placement: Placement,
  { module, name }: Brought,
  { skillFolders }: Intent,
  lock: Lock | undefined,
  place: Place,
): Placement {
  const recorded = placementOf(
    lock?.modules.find(({ code }) => code === module.definition.code),
    name,
  );
  const home = module.homes.get(name)?.folder;
  const original = home ?? (recorded?.link && path.resolve(place.root, recorded.link));
  const holders = original ? skillFolders.filter((folder) => holds(folder, name, original, place)) : recorded?.holders;
  const { files, buildFor } = module.skills.find((one) => one.name === name) as Skill;
  const isAsItIs = !home || (files.get('SKILL.md')?.from !== undefined && !buildFor);
  return {
    tools: placement.tools,
    folders: placement.folders.filter((folder) => !holders?.includes(folder)),
    link: original && isAsItIs ? relativePath(place.root, original) : undefined,
    holders: holders?.length ? holders : undefined,
  };
}

/** A skill with an override of the team's is copied. A tool that reads the original does not get the override. */
export function copyOverridden(module: PlannedModule, place: Place, warn: Warn): PlannedModule {
  if (!module.placements || !module.overrides) return module;
  const placements = Object.entries(module.placements).map(([name, placement]) => {
    if (!Object.hasOwn(module.overrides ?? {}, name)) return [name, placement];
    for (const folder of placement.holders ?? [])
      warn({
        code: 'original-not-overridden',
        file: locate(place, folder),
        message: `the tools that read this folder get the original of ${name}, without its overrides`,
        hint: 'bmad never changes an original. Write the change into it, or move it to a folder that no tool reads, such as ./skills.',
      });
    return [name, { ...placement, link: undefined }];
  });
  return { ...module, placements: Object.fromEntries(placements) };
}

export interface GatheredLinks {
  links: SkillLink[];
  /** Without it, each link is a copy in this checkout. The lock is the same either way. */
  canLink: boolean;
}

/** A link that is there already spares the trial, so a run with nothing to do writes nothing. */
export function gatherLinks(modules: readonly PlannedModule[], place: Place): GatheredLinks {
  const links = skillLinks(place, modules);
  const isThere = ({ name }: SkillLink) => lstatIfPresent(locate(place, name))?.isSymbolicLink();
  const trialFolder = () => [locate(place, STATE)].find(isFolder) ?? place.root;
  return { links, canLink: !links.length || links.some(isThere) || canMakeLinksIn(trialFolder()) };
}
