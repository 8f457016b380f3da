// The ignore files in `_bmad/` are committed, so they vanish on a branch that is older than bmad, while the personal
// files stay. Git's own `info/exclude` belongs to no branch, and so gets the same rules.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { escapePattern, guardPattern, withGuards } from '../../files/git/guard-pattern.js';
import { ancestors, relativePath } from '../../files/paths.js';
import { isFile, isFolder, lstatIfPresent } from '../../files/probe.js';
import { removeFile, writeFileAtomically } from '../../files/write-file.js';
import { BMAD } from '../../project/layout.js';
import { type Place, pathOf } from '../../project/place.js';
import { looseUserFilesIn, personalCopiesIn } from '../../project/tracked-personal-files.js';

/** The stars also cover an editor's swap and backup files, and the overrides of a monorepo's packages. */
const personalPatterns = (records: string, project: string): string[] => [
  ...['*config.user.*', '*bmad.user.*', '*/config.yaml', '.state/', 'backups/', 'render/'].map(
    (pattern) => `${records}/${pattern}`,
  ),
  ...['custom', 'docs', 'memory', '_memory'].map((folder) => `!${records}/${folder}/config.yaml`),
  ...[records, `${project}**/${BMAD}`].flatMap((folder) => [`${folder}/custom/*.user.*`, `${folder}/custom/*.user/`]),
];

/** Linked worktrees share one list, so each needs a name in it. */
function findRepository(root: string): { top: string; list: string; worktree: string } | undefined {
  const top = ancestors(root).find((folder) => lstatIfPresent(path.join(folder, '.git')));
  if (!top) return undefined;
  const follow = (folder: string, pointer: string) =>
    isFile(pointer) ? path.resolve(folder, readFileSync(pointer, 'utf8').replace('gitdir:', '').trim()) : undefined;
  const own = follow(top, path.join(top, '.git')) ?? path.join(top, '.git');
  const common = follow(own, path.join(own, 'commondir')) ?? own;
  if (!isFile(path.join(common, 'HEAD'))) return undefined;
  return { top, list: path.join(common, 'info', 'exclude'), worktree: own === common ? '' : path.basename(own) };
}

export function guardPersonalFiles(place: Place): void {
  const repository = place.global ? undefined : findRepository(place.root);
  if (!repository) return;

  const folder = relativePath(repository.top, place.root);
  const prefix = folder && `${folder}/`;
  const project = `/${escapePattern(prefix)}`;
  const patterns = isFolder(place.records)
    ? personalPatterns(project + escapePattern(pathOf(place, BMAD)), project)
    : [];
  const copies = personalCopiesIn(place).map((file) => guardPattern(prefix + file));
  const loose = looseUserFilesIn(place).map((file) => project + escapePattern(file));
  const before = isFile(repository.list) ? readFileSync(repository.list) : Buffer.alloc(0);
  const after = withGuards(before, `: ${repository.worktree}/${prefix}`, [...patterns, ...copies, ...loose]);
  if (after.equals(before)) return;
  if (after.length) writeFileAtomically(repository.list, after);
  else removeFile(repository.list);
}
