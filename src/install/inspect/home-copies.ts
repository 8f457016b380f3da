// A skill of a project may be in the home folder too. Claude Code then loads the home copy, and Codex lists both.

import path from 'node:path';
import type { Diagnostic } from '../../files/errors.js';
import { isFile, realPath } from '../../files/probe.js';
import { listSome } from '../../files/text/list-some.js';
import { findProject } from '../../project/find-project.js';
import { readIndex } from '../../project/installed-skills.js';
import { locate, type Place } from '../../project/place.js';
import { globalPlace, projectPlace } from '../../targets/places.js';

const CLIENTS = [
  { id: 'codex', code: 'skill-doubled', does: (names: string) => `Codex lists ${names} from here, and again from` },
  {
    id: 'claude-code',
    code: 'skill-hidden',
    does: (names: string) => `Claude Code loads ${names} from here, and not the project's copy in`,
  },
];

/**
 * One diagnostic for each home folder with a second copy of skills that `isAskedFor`. For the global install, the
 * project is the one being worked in.
 */
export function findHomeCopies(place: Place, isAskedFor = (_skill: string) => true): Diagnostic[] {
  const root = place.global ? findProject() : place.root;
  if (!root) return [];
  const [project, home] = [projectPlace(root), globalPlace()];
  const skillsOf = ({ records }: Place) => readIndex(records).modules.flatMap(({ skills }) => skills);
  const asked = skillsOf(project).filter(isAskedFor);
  return CLIENTS.flatMap(({ id, code, does }) => {
    const [own, other] = [project, home].map((at) => locate(at, at.toolFolders.get(id) as string)) as [string, string];
    const names = asked.filter((name) => {
      const pages = [own, other].map((folder) => path.join(folder, name, 'SKILL.md'));
      return pages.toReversed().every(isFile) && new Set(pages.map(realPath)).size === 2;
    });
    if (!names.length) return [];
    const listed = listSome(names, 5);
    const isOurs = names.every((name) => skillsOf(home).includes(name));
    const remove = isOurs ? `Run \`bmad remove ${names.join(' ')} --global\`` : 'Move the home copy away';
    const hint = `${remove}, so that the project's version and overrides reach the model.`;
    return { code, file: other, message: `${does(listed)} ${own}`, hint };
  });
}
