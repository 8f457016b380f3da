// The ignore files in `_bmad/` are committed, so they vanish on a branch that is older than bmad, while the personal
// files stay. Git's own `info/exclude` belongs to no branch, and so gets the same rules.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { escapePattern, guardPattern } from '../../files/git/guard-pattern.js';
import { ancestors, relativePath } from '../../files/paths.js';
import { isFile, isFolder, lstatIfPresent } from '../../files/probe.js';
import { removeFile, writeFileAtomically } from '../../files/write-file.js';
import { BMAD } from '../../project/layout.js';
import { type Place, pathOf } from '../../project/place.js';
import { personalCopiesIn } from '../../project/tracked-personal-files.js';

/** The stars also cover an editor's swap and backup files, and the overrides of a monorepo's packages. */
const personalPatterns = (records: string, project: string): string[] => [
  ...['*config.user.*', '*/config.yaml', '.state/', 'backups/', 'render/'].map((pattern) => `${records}/${pattern}`),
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

/** The block goes first, so that the user's own lines overrule it. Latin-1 keeps those to the byte. */
function writeBlock(file: string, title: string, lines: string[]): void {
  const asBytes = (text: string) => Buffer.from(text).toString('latin1');
  const [start, end] = [asBytes(`# bmad keeps these personal files out of git${title}\n`), '# end of personal files\n'];
  const before = isFile(file) ? readFileSync(file, 'latin1') : '';
  const from = before.indexOf(start);
  const to = from === -1 ? -1 : before.indexOf(end, from);
  const block = lines.length ? start + asBytes(lines.map((line) => `${line}\n`).join('')) + end : '';
  const after = to === -1 ? block + before : before.slice(0, from) + block + before.slice(to + end.length);
  if (after === before) return;
  if (after) writeFileAtomically(file, Buffer.from(after, 'latin1'));
  else removeFile(file);
}

/** Until there is a repository, the project's .gitignore guards the copies, so that a first commit cannot take them. */
export function guardPersonalFiles(place: Place): void {
  if (place.global) return;
  const copies = personalCopiesIn(place);
  const repository = findRepository(place.root);
  const ignoreFile = path.join(place.root, '.gitignore');
  const lines = repository ? [] : copies.map(guardPattern);
  if (!lstatIfPresent(ignoreFile)?.isSymbolicLink())
    writeBlock(ignoreFile, ' until its next run in a repository', lines);
  if (!repository) return;

  const folder = relativePath(repository.top, place.root);
  const prefix = folder && `${folder}/`;
  const project = `/${escapePattern(prefix)}`;
  const patterns = isFolder(place.records)
    ? personalPatterns(project + escapePattern(pathOf(place, BMAD)), project)
    : [];
  writeBlock(repository.list, `: ${repository.worktree}/${prefix}`, [
    ...patterns,
    ...copies.map((file) => guardPattern(prefix + file)),
  ]);
}
