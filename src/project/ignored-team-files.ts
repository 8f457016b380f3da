import { askGit, askGitAbout } from '../files/git/run-git.js';
import { type Place, pathOf } from './place.js';

/** Those of these names that git would never pass on to the team. Outside a repository there is no team to miss them. */
export function ignoredByGit(place: Place, names: string[]): string[] {
  if (place.global || askGit(place.root, ['rev-parse', '--git-dir']) === undefined) return [];
  const { ignored } = askGitAbout(
    place.root,
    names.map((name) => pathOf(place, name)),
  );
  return names.filter((name) => ignored.has(pathOf(place, name)));
}
