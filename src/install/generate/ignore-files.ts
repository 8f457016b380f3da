import { UNMANAGED_FOLDERS } from '../../config/project.js';
import type { Warn } from '../../files/errors.js';
import { isFile, listFilesBelow, listFolder } from '../../files/probe.js';
import { readTextIfPresent } from '../../files/read-text.js';
import { locate, type Place } from '../place.js';
import { type Wanted, wantText } from '../wanted.js';

const IGNORES = {
  '_bmad/.gitignore': [
    '/config.user.*',
    '/*/config.yaml',
    ...['custom', 'docs', 'memory', '_memory'].map((folder) => `!/${folder}/config.yaml`),
    '/.state/',
    '/backups/',
    '/render/',
    '__pycache__/',
    // Common .gitignore templates hold `lib/` and `*.lock`.
    '!/scripts/lib/',
    '!/bmad.lock',
  ],
  '_bmad/custom/.gitignore': ['*.user.toml'],
};

const asText = (lines: string[]): string => lines.map((line) => `${line}\n`).join('');

/** Our lines are added to whatever the files hold. */
export function wantIgnoreFiles(wanted: Wanted, place: Place, warn: Warn): void {
  for (const [name, ours] of Object.entries(IGNORES)) {
    const from = readTextIfPresent(locate(place, name), warn);
    const present = from?.split('\n').map((line) => line.trim()) ?? [];
    const lacking = ours.filter((line) => !present.includes(line));
    if (lacking.length) wantText(wanted, name, { from, to: (from ? `${from.trimEnd()}\n` : '') + asText(lacking) });
  }
}

/** For `uninstall`: an ignore file goes only if it is all ours and nothing that it covers stays. */
export function dropIgnoreFiles(wanted: Wanted, place: Place, makesBackups: boolean, warn: Warn): void {
  const stays = (name: string) =>
    wanted.has(name) ? wanted.get(name)?.content !== undefined : isFile(locate(place, name));
  const entries = listFolder(place.records).map(({ name }) => name);
  const isCovered = (entry: string) => {
    if (entry.startsWith('config.user.')) return stays(`_bmad/${entry}`);
    if (entry === 'backups' || entry === 'render') return listFilesBelow(locate(place, `_bmad/${entry}`)).length > 0;
    return !UNMANAGED_FOLDERS.includes(entry) && stays(`_bmad/${entry}/config.yaml`);
  };
  const isNeeded = {
    '_bmad/.gitignore': makesBackups || entries.some(isCovered),
    '_bmad/custom/.gitignore': listFilesBelow(locate(place, '_bmad/custom')).some((file) =>
      file.endsWith('.user.toml'),
    ),
  };
  for (const name of Object.keys(IGNORES) as (keyof typeof IGNORES)[]) {
    const from = readTextIfPresent(locate(place, name), warn);
    if (!isNeeded[name] && from === asText(IGNORES[name])) wantText(wanted, name, { from, to: undefined });
  }
}
