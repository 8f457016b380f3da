// Puts the files of another installer on record, so that the ordinary plan can tell its files from hand edits.
import type { Wanted } from '../../../../change/wanted.js';
import { textContent } from '../../../../files/content.js';
import type { Diagnostic } from '../../../../files/errors.js';
import { isFolder, realPath } from '../../../../files/probe.js';
import { BMAD, isBelow } from '../../../../project/layout.js';
import { UNKNOWN_HASH } from '../../../../project/lock/lock.js';
import { locate } from '../../../../project/place.js';
import type { Snapshot } from '../../../../project/snapshot.js';
import { judgeCopy } from './judge-copy.js';
import { bytesOf, readCopy } from './read-copy.js';
import type { TracedSkill } from './trace-skills.js';

export interface RecordedCopies {
  files: Record<string, string>;
  /** Edited files that get new bytes and keep their edits. */
  rewritten: Wanted;
  notes: Diagnostic[];
}

const listed = (names: Set<string>): string => {
  const all = [...names];
  return all.slice(0, 4).join(', ') + (all.length > 4 ? ` and ${all.length - 4} more` : '');
};

function noteEdits({ skill: { name }, original }: TracedSkill, edited: Set<string>, behind: Set<string>): Diagnostic[] {
  const command = `\`bmad customize ${name} --from-edits\``;
  if (!edited.size) return [];
  if (!original.isCertain) {
    const message = `${name} differs from its source in ${listed(edited)}, and that is kept. The version that was installed cannot be found, so not all of it may be your edits`;
    const hint = `See \`bmad diff ${name} --source\`. If the edits are yours, ${command} makes them overrides. \`bmad update --reset\` drops them.`;
    return [{ code: 'hand-edits-uncertain', message, hint }];
  }
  const lag = behind.size ? `. The source has changed ${listed(behind)} too, and that change is left out` : '';
  const message = `${name} has hand edits, which are kept: ${listed(edited)}${lag}`;
  return [{ code: 'hand-edits', message, hint: `${command} makes them overrides.` }];
}

function recordSkill(snapshot: Snapshot, traced: TracedSkill, wanted: Wanted, record: RecordedCopies): void {
  const { skill, original } = traced;
  const [edited, behind] = [new Set<string>(), new Set<string>()];
  for (const skillFolder of skill.skillFolders) {
    const folder = `${skillFolder}/${skill.name}`;
    const where = locate(snapshot.place, folder);
    if (!isFolder(where)) {
      // Where git cannot make links, it checks one out as a file that holds the target.
      const standIn = snapshot.look(where)?.isLink ? undefined : snapshot.bytes(where)?.toString();
      if (standIn?.endsWith(`/${skill.name}`)) record.files[folder] = snapshot.look(where)?.hash as string;
      continue;
    }
    const coming = [...wanted].flatMap(([name, { content }]) =>
      content && isBelow(folder, name) ? [[name.slice(folder.length + 1), content] as const] : [],
    );
    if (!coming.length) continue;
    const dropsKeys = skillFolder === 'agent/skills';
    const judged = judgeCopy(
      { copy: readCopy(where), original: original.files, coming: bytesOf(coming) },
      { rewrites: dropsKeys || skill.installer === 'gh skill', dropsKeys },
    );
    for (const [name, hash] of judged.recorded) record.files[`${folder}/${name}`] = hash;
    // A link may lead to someone's own folder, which is never written to.
    const isOwn = skill.skillFolders.some(
      (other) => realPath(where) === `${realPath(locate(snapshot.place, other))}${where.slice(-skill.name.length - 1)}`,
    );
    for (const [name, text] of isOwn ? judged.rewritten : []) {
      const executable = wanted.get(`${folder}/${name}`)?.content?.executable;
      record.rewritten.set(`${folder}/${name}`, {
        kind: 'merged',
        content: textContent(text, executable),
        backup: true,
      });
    }
    for (const name of judged.edited) edited.add(name);
    for (const name of judged.behind) behind.add(name);
  }
  record.notes.push(...noteEdits(traced, edited, behind));
}

/**
 * The setup of BMAD-METHOD 7 copies scripts out of the skills, and overwrites them at each run. One that is like its
 * skill's stays as that does. Any other is behind, or was edited: it is saved, then replaced.
 */
function recordSetup(snapshot: Snapshot, wanted: Wanted, record: RecordedCopies): void {
  const hashAt = (name: string) => snapshot.look(realPath(locate(snapshot.place, name)))?.hash;
  const inSkills = Object.keys(record.files);
  for (const [name, { kind, content }] of wanted) {
    const hash = kind === 'owned' && isBelow(BMAD, name) ? hashAt(name) : undefined;
    if (!hash) continue;
    const twin = inSkills.find((other) => wanted.get(other)?.content?.hash === content?.hash && hashAt(other) === hash);
    record.files[name] = twin ? (record.files[twin] as string) : UNKNOWN_HASH;
  }
}

export function recordCopies(snapshot: Snapshot, skills: readonly TracedSkill[], wanted: Wanted): RecordedCopies {
  const record: RecordedCopies = { files: {}, rewritten: new Map(), notes: [] };
  for (const traced of skills) recordSkill(snapshot, traced, wanted, record);
  if (skills.some(({ found }) => found.form === 'bmod')) recordSetup(snapshot, wanted, record);
  return record;
}
