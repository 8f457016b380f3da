import type { Entry } from '../../../change/entries/entry.js';
import { planEntries } from '../../../change/entries/plan-entries.js';
import type { Wanted } from '../../../change/wanted.js';
import type { Diagnostic } from '../../../files/errors.js';
import { installedEntries } from '../../../project/installed-entries.js';
import { BMAD, SHARED_HELP, TEAM_ANSWERS, TEAM_VIEW } from '../../../project/layout.js';
import { locate } from '../../../project/place.js';
import type { Records } from '../../../project/records.js';
import type { Snapshot } from '../../../project/snapshot.js';
import type { Intent } from '../../intent/intent.js';
import { adviseConfigs } from './advise-configs.js';
import { findLinters } from './find-linters.js';
import { areasOf, escapeIgnore, foldersInUse, ignoreLines, NESTED_CONFIGS } from './footprint.js';
import { namesEachSkill, nestedConfigs } from './nested-configs.js';
import { unhideFiles } from './unhide-files.js';

/**
 * Keeps the project's formatters and linters off the installed files, and its .gitignore from hiding some of them.
 * With `gitignore = true` it has git ignore them instead. An uninstall takes all of that back. Returns what the team has to do by hand.
 */
export function spareLinters(
  wanted: Wanted,
  snapshot: Snapshot,
  { lock, receipt, user }: Records,
  { isUninstall: uninstall, isKeptOutOfGit }: Partial<Pick<Intent, 'isUninstall' | 'isKeptOutOfGit'>> = {},
): Diagnostic[] {
  const { place } = snapshot;
  if (place.global) return [];
  const read = (name: string) => snapshot.bytes(locate(place, name))?.toString();
  const blocks: Entry[] = [];
  const configs: Wanted[] = [];
  const recorded = Object.keys({ ...lock?.files, ...receipt?.files, ...user?.files });
  // A shared file is wanted only while it changes, and is part of the install all the same.
  const stays = (name: string) => !wanted.has(name) && snapshot.look(locate(place, name));
  const shared = [TEAM_ANSWERS, TEAM_VIEW, SHARED_HELP].filter(stays);
  const names = [...shared, ...wanted.keys()].filter((name) => !wanted.has(name) || wanted.get(name)?.content);
  const installed = new Set(names.filter((name) => (wanted.get(name)?.kind ?? 'merged') !== 'merged'));
  const areas = uninstall ? [] : areasOf(snapshot, names, recorded);
  const entries = snapshot.list(place.root);
  const linters = findLinters(entries, read);

  const ignoreFiles = {
    '.prettierignore': linters.prettier,
    '.eslintignore': linters.eslintIgnore === '.eslintignore',
    '.markdownlintignore': linters.markdownlint,
  };
  for (const [name, isRead] of Object.entries(ignoreFiles)) {
    if (isRead || entries.includes(name)) blocks.push({ file: name, block: isRead ? ignoreLines(areas) : [] });
  }

  const notes: Diagnostic[] = [];
  const used = foldersInUse([...place.skillFolders, ...place.pointerFolders], names.concat(recorded));
  for (const folder of new Set([BMAD, ...used])) {
    const area = areas.find((one) => one.folder === folder);
    configs.push(nestedConfigs(read, folder, area, linters, snapshot.list(locate(place, folder))));
    const hidden = area
      ? unhideFiles(snapshot, folder, isKeptOutOfGit ? names.filter((name) => !installed.has(name)) : names)
      : { lines: [], notes: [] };
    const keptOut = isKeptOutOfGit ? installedEntries(folder, [...installed]) : [];
    const lines = [...hidden.lines, ...keptOut.map((entry) => `/${escapeIgnore(entry)}`)];
    blocks.push({ file: `${folder}/.gitignore`, block: lines });
    // Two branches may each add lines to these files, and git is to keep them all.
    const listsSkills = area && linters.biome?.isVersionOne === false && namesEachSkill(area);
    const lists = [...(lines.length ? ['.gitignore'] : []), ...(listsSkills ? [NESTED_CONFIGS.biome] : [])];
    const attributes = lists.map((entry) => `/${entry} merge=union`);
    if (folder !== BMAD) blocks.push({ file: `${folder}/.gitattributes`, block: attributes });
    notes.push(...hidden.notes);
  }

  // Each thing is said once: when the files that it is about arrive.
  const added = [...installed].filter((name) => !lock?.files[name] && !receipt?.files[name]);
  const isNews = ({ file = '' }: Diagnostic) => added.some((name) => locate(place, name).startsWith(file));
  const advice = adviseConfigs(linters, areas, added, read).map((note) => ({
    ...note,
    file: locate(place, note.file as string),
  }));
  const edited = planEntries(snapshot, blocks, {}, { pending: wanted });
  for (const files of [...configs, edited.files]) for (const [name, file] of files) wanted.set(name, file);
  return [...notes.filter(isNews), ...(added.length ? edited.notes : []), ...advice];
}
