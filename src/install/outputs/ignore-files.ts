import { withBlock } from '../../change/entries/marked-block.js';
import { type Wanted, wantText } from '../../change/wanted.js';
import type { Warn } from '../../files/errors.js';
import { COMMITS_VIEWS, commitsViews, IGNORES_VIEWS } from '../../project/committed-views.js';
import { BMAD, CUSTOM, IGNORE_FILE, moduleView, UNMANAGED_FOLDERS } from '../../project/layout.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';

const CUSTOM_IGNORE_FILE = `${CUSTOM}/.gitignore`;

const IGNORES: Record<string, string[]> = {
  [IGNORE_FILE]: [
    '/config.user.*',
    IGNORES_VIEWS,
    ...['custom', 'docs', 'memory', '_memory'].map((folder) => `!/${folder}/config.yaml`),
    '/.state/',
    '/backups/',
    '/render/',
    '__pycache__/',
    // Common .gitignore templates hold `lib/` and `*.lock`.
    '!/scripts/lib/',
    '!/bmad.lock',
  ],
  [CUSTOM_IGNORE_FILE]: ['*.user.toml'],
};

/** Skills alone have no `custom/` folder until someone makes it, so one file covers that too. */
const SKILLS_ALONE_LINES = [...(IGNORES[IGNORE_FILE] as string[]), '/custom/*.user.toml'];

/** Only a new file gets this line, so that an older project's needs no commit. There `info/exclude` has it. */
const USER_FILE_LINE = '/bmad.user.toml\n';

const asText = (lines: string[]): string => lines.map((line) => `${line}\n`).join('');

/** Our lines are added to whatever the files hold. */
export function wantIgnoreFiles(
  wanted: Wanted,
  snapshot: Snapshot,
  warn: Warn,
  { skillsAlone, hadCore, commitViews }: { skillsAlone?: boolean; hadCore?: boolean; commitViews?: boolean } = {},
): void {
  if (skillsAlone && hadCore) {
    const from = snapshot.text(locate(snapshot.place, CUSTOM_IGNORE_FILE), warn);
    if (from === asText(IGNORES[CUSTOM_IGNORE_FILE] as string[]))
      wantText(wanted, CUSTOM_IGNORE_FILE, { from, to: undefined });
  }
  for (const [name, ours] of Object.entries(skillsAlone ? { [IGNORE_FILE]: SKILLS_ALONE_LINES } : IGNORES)) {
    const from = snapshot.text(locate(snapshot.place, name), warn);
    const viewsLine = (commitViews ?? commitsViews(from)) ? COMMITS_VIEWS : IGNORES_VIEWS;
    const asChosen = (line: string) => ([IGNORES_VIEWS, COMMITS_VIEWS].includes(line.trim()) ? viewsLine : line);
    const text = from?.split('\n').map(asChosen).join('\n') ?? (name === IGNORE_FILE ? USER_FILE_LINE : '');
    const present = text.split('\n').map((line) => line.trim());
    const lacking = ours.map(asChosen).filter((line) => !present.includes(line));
    const to = lacking.length ? (text ? `${text.trimEnd()}\n` : '') + asText(lacking) : text;
    wantText(wanted, name, { from, to });
  }
}

/** For `uninstall`: an ignore file goes only if it is all ours and nothing that it covers stays. */
export function dropIgnoreFiles(wanted: Wanted, snapshot: Snapshot, makesBackups: boolean, warn: Warn): void {
  const { place } = snapshot;
  const stays = (name: string) =>
    wanted.has(name) ? wanted.get(name)?.content !== undefined : snapshot.look(locate(place, name)) !== undefined;
  const entries = snapshot.list(place.records);
  const isCovered = (entry: string) => {
    if (entry.startsWith('config.user.')) return stays(`${BMAD}/${entry}`);
    if (entry === 'backups' || entry === 'render')
      return snapshot.filesBelow(locate(place, `${BMAD}/${entry}`)).length > 0;
    return !UNMANAGED_FOLDERS.includes(entry) && stays(moduleView(entry));
  };
  const hasPersonalOverrides = snapshot.filesBelow(locate(place, CUSTOM)).some((file) => file.endsWith('.user.toml'));
  const isNeeded: Record<string, boolean> = {
    [IGNORE_FILE]: makesBackups || entries.some(isCovered) || (hasPersonalOverrides && !stays(CUSTOM_IGNORE_FILE)),
    [CUSTOM_IGNORE_FILE]: hasPersonalOverrides,
  };
  for (const [name, ours] of Object.entries(IGNORES)) {
    const from = snapshot.text(locate(place, name), warn);
    const isAllOurs = [ours, SKILLS_ALONE_LINES]
      .map(asText)
      .includes(withBlock(from, [])?.replace(USER_FILE_LINE, '').replace(COMMITS_VIEWS, IGNORES_VIEWS) ?? '');
    if (!isNeeded[name] && isAllOurs) wantText(wanted, name, { from, to: undefined });
  }
}
