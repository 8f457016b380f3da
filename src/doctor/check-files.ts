import path from 'node:path';
import { exactText } from '../files/content.js';
import type { Warn } from '../files/errors.js';
import { findConflict } from '../files/find-conflict.js';
import { isFile } from '../files/probe.js';
import { inspectInstall } from '../install/inspect/inspect-install.js';
import { isBelow, LOCK, MANIFESTS, RECEIPT } from '../project/layout.js';
import { partFinder } from '../project/lock/copies.js';
import type { Lock } from '../project/lock/lock.js';
import { placementOf } from '../project/lock/placement.js';
import { locate, type Place } from '../project/place.js';
import type { Records } from '../project/records.js';
import { skillLinks } from '../project/skill-links.js';
import { byHand, fixable, type Symptom } from './symptom.js';

const isManifest = (name: string): boolean => name.startsWith(`${MANIFESTS}/`);

/** One finding for each tool's or module's folder, because a clone may lack hundreds of files for one reason. */
function byFolder(place: Place, names: string[], code: string, state: string): Symptom[] {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const folder = name.split('/').slice(0, 2).join('/');
    groups
      .set(folder, groups.get(folder) ?? [])
      .get(folder)
      ?.push(name);
  }
  return [...groups].flatMap(([folder, files]) =>
    files.length > 5
      ? fixable(code, locate(place, folder), `${files.length} installed files in this folder are ${state}`)
      : files.map((name) => fixable(code, locate(place, name), `this installed file is ${state}`)),
  );
}

function editedFile(place: Place, { skillFolders, modules }: Lock, name: string): Symptom {
  const folder = skillFolders.find((candidate) => isBelow(candidate, name));
  const isInPlugin = modules.some(({ plugin }) => plugin && isBelow(plugin.root, name));
  const skill = partFinder(modules)(name) ?? (folder && !isInPlugin && name.slice(folder.length + 1).split('/')[0]);
  const link = skill && modules.map((module) => placementOf(module, skill)?.link).find(Boolean);
  if (link) {
    const hint = `Make any change in ${link}, and run \`bmad install --reset\`, which saves this first.`;
    return byHand({ code: 'file-edited', file: locate(place, name), message: `this differs from ${link}`, hint });
  }
  const hint = skill
    ? `Run \`bmad customize ${skill} --from-edits\` to make the edit an override, which every tool's copy gets.`
    : 'See it with `bmad diff`. An update merges it with the new version where it can, and saves it first.';
  return byHand({ code: 'file-edited', file: locate(place, name), message: 'this installed file was edited', hint });
}

/** An earlier release could lock a page with git's markers in it, so pages that match the lock are read too. */
function conflictsIn(place: Place, names: string[], edited: string[]): Map<string, Symptom> {
  const isEdited = new Set(edited);
  return new Map(
    names.flatMap((name): [string, Symptom][] => {
      const from = locate(place, name);
      const isRead = (isEdited.has(name) || name.endsWith('.md')) && isFile(from);
      const conflict = isRead && findConflict(exactText({ from }), from);
      return conflict ? [[name, byHand(conflict)]] : [];
    }),
  );
}

/** The lock has no hash of a linked skill, so a link that is as it should be may still lead nowhere. */
function brokenLinks(place: Place, { modules }: Lock): Symptom[] {
  const originals = new Map(skillLinks(place, modules).map(({ skill, original }) => [skill, original]));
  return [...originals]
    .filter(([, original]) => !isFile(path.join(original, 'SKILL.md')))
    .map(([skill, original]) =>
      byHand({
        code: 'link-broken',
        file: original,
        message: `the links of ${skill} lead here, and there is no SKILL.md`,
        hint: 'Put the skill back. If it has moved or is meant to go, run `bmad install`.',
      }),
    );
}

/** How the files on disk stand against the lock. */
export function checkFiles(place: Place, records: Records & { lock: Lock }, warn: Warn): Symptom[] {
  const { missing, edited, outdated } = inspectInstall(place, records, warn);
  const others = (names: string[]) => names.filter((name) => !isManifest(name));
  const conflicts = conflictsIn(place, others(Object.keys(records.lock.files)), edited);
  const manifest = (name: string) =>
    fixable(
      'manifest-stale',
      locate(place, name),
      `this manifest ${missing.includes(name) ? 'is missing' : 'does not match the lock'}`,
    );
  return [
    ...(isFile(locate(place, LOCK)) || !isFile(locate(place, RECEIPT))
      ? []
      : [fixable('lock-missing', locate(place, LOCK), 'the lock is missing')]),
    ...byFolder(place, others(missing), 'file-missing', 'missing'),
    ...byFolder(place, others(outdated), 'file-outdated', 'behind the lock'),
    ...conflicts.values(),
    ...brokenLinks(place, records.lock),
    ...others(edited).flatMap((name) => (conflicts.has(name) ? [] : editedFile(place, records.lock, name))),
    ...[...missing, ...edited, ...outdated].filter(isManifest).map(manifest),
  ];
}
