// Personal text may only go where git will not pick it up.

import path from 'node:path';
import { sha256 } from '../../files/content.js';
import type { Diagnostic } from '../../files/errors.js';
import { askGitAbout } from '../../files/git/run-git.js';
import { userFolder } from '../../files/user-folders.js';
import { readIndex } from '../../project/installed-skills.js';
import { CUSTOM, SHARED_OVERRIDES, teamOverride } from '../../project/layout.js';
import type { Copy } from '../../project/lock/copies.js';
import { type Place, pathOf } from '../../project/place.js';
import { isPersonalLayer } from '../layers/layers.js';
import { type OverrideItem, overrideDigest } from './skill-override.js';
import { LOCAL_FILE, SKILL_FILE } from './skill-table.js';

/** How one tool's copy takes the personal items: all of them, its `prepend` and `append` in the local file, or none. */
export type PersonalMode = 'applied' | 'local' | 'none';

export interface PersonalCopies {
  modes: Map<Copy, PersonalMode>;
  /** Changes with the items and with the modes. */
  digest: string;
  /** Names the items that some copy does not get. */
  warning?: Diagnostic;
}

export const goesInLocalFile = (item: OverrideItem): item is OverrideItem & { text: string } =>
  isPersonalLayer(item) && 'text' in item;

function leftOutWarning(skill: string, items: OverrideItem[], modes: Map<Copy, PersonalMode>): Diagnostic | undefined {
  // The warning of a shared file is the same for all its skills, and so is given once.
  const isShared = items.every(({ shared }) => shared);
  const labelOf = ({ folder, name, isPage, isLink }: Copy) =>
    isShared ? `${folder}/` : `${name}${isPage || isLink ? '' : '/'}`;
  const foldersIn = (mode: PersonalMode) => [...modes].flatMap(([copy, one]) => (one === mode ? labelOf(copy) : []));
  const [tracked, local] = [foldersIn('none'), foldersIn('local')];
  const item = tracked.length ? items[0] : local.length ? items.find((one) => !goesInLocalFile(one)) : undefined;
  if (!item) return undefined;
  const folders = (tracked.length ? tracked : local).join(' and ');
  const teamFile = isShared ? `a file of ${CUSTOM}/${SHARED_OVERRIDES}/` : teamOverride(skill);
  const otherWay = tracked.length
    ? `have the team set local = true below [skill] in ${teamFile}, which takes your prepend and append`
    : 'keep to prepend and append, which local = true takes';
  return {
    code: 'personal-not-applied',
    file: item.file,
    line: item.line,
    message: `this personal override is not applied, because git does not ignore ${folders}`,
    hint: `Have git ignore that folder, or ${otherWay}.`,
  };
}

export type GitAnswer = ReturnType<typeof askGitAbout>;

const touchedBy = (items: readonly OverrideItem[]): string[] => [
  ...new Set([SKILL_FILE, ...items.filter(isPersonalLayer).map((item) => item.path)]),
];

/** A link has to be ignored as a whole, since a copy takes its place. */
function pathsOf(place: Place, { name: copy, folder, isPage, isLink }: Copy, names: string[]): string[] {
  if (isLink) return [path.posix.join(pathOf(place, folder), path.posix.basename(copy))];
  return isPage ? [pathOf(place, copy)] : names.map((name) => path.posix.join(pathOf(place, copy), name));
}

/**
 * One question to git for the personal items of many skills, since a shared file may give some to each.
 * A run that changes what git ignores says how it `willBeIgnored`.
 */
export function askGitAboutCopies(
  place: Place,
  skills: { items: OverrideItem[]; copies(): readonly Copy[] }[],
  willBeIgnored?: boolean,
): GitAnswer {
  const files = (place.global ? [] : skills)
    .filter(({ items }) => items.some(isPersonalLayer))
    .flatMap(({ items, copies }) =>
      copies().flatMap((copy) => pathsOf(place, copy, [...touchedBy(items), LOCAL_FILE])),
    );
  const answer = askGitAbout(place.root, files);
  if (willBeIgnored === undefined) return answer;
  return { ...answer, ignored: new Set(files.filter((file) => willBeIgnored && !answer.tracked.has(file))) };
}

/** `items` are those of all layers. Nothing if none of them is personal. */
export function personalCopies(
  place: Place,
  skill: string,
  items: OverrideItem[],
  copies: readonly Copy[],
  { ignored, tracked } = askGitAboutCopies(place, [{ items, copies: () => copies }]),
): PersonalCopies | undefined {
  const personal = items.filter(isPersonalLayer);
  if (place.global || !personal.length) return undefined;
  const touched = touchedBy(items);
  const pathsIn = (copy: Copy, names: string[]) => pathsOf(place, copy, names);
  const hasLocalFile = items.some(({ kind }) => kind === 'local');
  function modeOf(copy: Copy): PersonalMode {
    if (pathsIn(copy, touched).every((file) => ignored.has(file))) return 'applied';
    return hasLocalFile && !copy.isPage && !pathsIn(copy, [LOCAL_FILE]).some((file) => tracked.has(file))
      ? 'local'
      : 'none';
  }
  const modes = new Map(copies.map((copy) => [copy, modeOf(copy)]));
  const digest = sha256(
    JSON.stringify([overrideDigest(items), ...copies.map((copy) => [copy.folder, modes.get(copy)])]),
  ).slice(0, 12);
  // The home layer has done its work if the global install has the skill, and is no news in each project.
  const isGlobal = readIndex(userFolder('data')).modules.some(({ skills }) => skills.includes(skill));
  const meantForHere = personal.filter(({ layer }) => layer !== 'home' || !isGlobal);
  return { modes, digest, warning: leftOutWarning(skill, meantForHere, modes) };
}
