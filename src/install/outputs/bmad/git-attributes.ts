import { type Wanted, wantText } from '../../../change/wanted.js';
import type { Warn } from '../../../files/errors.js';
import { ATTRIBUTES_FILE } from '../../../project/layout.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';

/**
 * `union` is built into git, and keeps the lines of both sides where it would report a conflict. It suits lists that
 * an install can write anew. It would hide a true disagreement in the lock or the answers, so they do not get it.
 */
const MERGED_BY_UNION = ['/_config/* merge=union', '/module-help.csv merge=union'];

/** GitHub and GitLab fold these files away in a review. Skills are not marked: they are what a reviewer should read. */
const GENERATED = ['/scripts/bmad.cjs', '/scripts/lib/*', '/bmad.lock', '/_config/*'].map(
  (pattern) => `${pattern} linguist-generated gitlab-generated`,
);

const ATTRIBUTES = [...MERGED_BY_UNION, ...GENERATED];

/** Our lines are added to whatever the file holds, and `uninstall` takes them out. */
export function wantAttributes(wanted: Wanted, snapshot: Snapshot, isInstalled: boolean, warn: Warn): void {
  const from = snapshot.text(locate(snapshot.place, ATTRIBUTES_FILE), warn);
  const present = from?.trim() ? from.trimEnd().split('\n') : [];
  // Later lines win, so ours go first and the team's can overrule them.
  const lines = isInstalled
    ? [...ATTRIBUTES.filter((line) => !present.includes(line)), ...present]
    : present.filter((line) => !ATTRIBUTES.includes(line));
  if (lines.length === present.length) return;
  wantText(wanted, ATTRIBUTES_FILE, { from, to: lines.length ? `${lines.join('\n')}\n` : undefined });
}
