import type { Wanted } from '../../change/wanted.js';
import { wantText } from '../../change/wanted.js';
import { CUSTOM, SHARED_OVERRIDES } from '../../project/layout.js';
import { locate } from '../../project/place.js';
import type { Output, OutputInput } from './output.js';

/** The file ignores itself too, so that a personal override shows in no `git status`. */
export const IGNORES_PERSONAL_SHARED = '*.user.toml\n/.gitignore\n';

/** What only this checkout gets: the skills with personal text, and an ignore file for each folder of personal overlays. */
export function personalFiles({ start: { snapshot }, intent, gathered }: OutputInput): Output {
  const { place } = snapshot;
  const other: Wanted = new Map();
  for (const [name, content] of gathered.personalFiles) other.set(name, { kind: 'owned', content });
  const entries = place.global || intent.isUninstall ? [] : snapshot.list(locate(place, CUSTOM));
  for (const folder of entries.filter((name) => name.endsWith('.user'))) {
    const name = `${CUSTOM}/${folder}/.gitignore`;
    if (!snapshot.look(locate(place, name))) wantText(other, name, { from: undefined, to: '*\n' });
  }
  const shared = `${CUSTOM}/${SHARED_OVERRIDES}`;
  const inShared = entries.includes(SHARED_OVERRIDES) ? snapshot.list(locate(place, shared)) : [];
  if (inShared.some((name) => name.endsWith('.user.toml')) && !inShared.includes('.gitignore'))
    wantText(other, `${shared}/.gitignore`, { from: undefined, to: IGNORES_PERSONAL_SHARED });
  return { other };
}
