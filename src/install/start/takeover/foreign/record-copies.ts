// Puts the files of another installer on record, so that the ordinary plan can tell its files from hand edits.

import path from 'node:path';
import type { Wanted } from '../../../../change/wanted.js';
import { contentOf, textContent } from '../../../../files/content.js';
import type { Diagnostic } from '../../../../files/errors.js';
import { isFolder, realPath } from '../../../../files/probe.js';
import { listSome } from '../../../../files/text/list-some.js';
import { BMAD, isBelow } from '../../../../project/layout.js';
import { UNKNOWN_HASH } from '../../../../project/lock/lock.js';
import { locate } from '../../../../project/place.js';
import type { Snapshot } from '../../../../project/snapshot.js';
import type { Copy } from './find-foreign-skills.js';
import type { SkillBytes } from './foreign-skill.js';
import { type JudgedCopy, judgeCopy } from './judge-copy.js';
import { bytesOf, readCopy } from './read-copy.js';
import type { TracedSkill } from './trace-skills.js';

export interface RecordedCopies {
  files: Record<string, string>;
  /** Edited files that get new bytes and keep their edits. */
  rewritten: Wanted;
  notes: Diagnostic[];
}

interface ReadCopy {
  name: string;
  /** The name of the folder in which bmad installs the skill for the same tool. */
  target: string;
  files: SkillBytes;
  judged: JudgedCopy;
}

const listed = (names: Set<string>): string => listSome([...names], 4);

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

function noteSaved({ skill }: TracedSkill, saved: Set<string>): Diagnostic[] {
  const message = `the source no longer has the version of ${skill.name} that was installed, so it takes the present one, and these are saved: ${listed(saved)}`;
  return saved.size ? [{ code: 'version-gone', message, hint: '`bmad rollback` brings the old one back.' }] : [];
}

/** The files of the skill go to `target`, with their edits. What is ours at the old place goes, and what is not stays. */
function recordMove(
  snapshot: Snapshot,
  { name, target, files, judged }: ReadCopy,
  wanted: Wanted,
  record: RecordedCopies,
): void {
  const where = locate(snapshot.place, name);
  for (const file of judged.edited) {
    const bytes = Buffer.from(judged.rewritten.get(file) ?? (files.get(file) as Buffer));
    const executable =
      wanted.get(`${target}/${file}`)?.content?.executable || snapshot.isExecutable(path.join(where, file));
    record.rewritten.set(`${target}/${file}`, { kind: 'owned', content: contentOf(bytes, executable) });
  }
  const link = snapshot.look(where);
  if (link) record.files[name] = link.hash;
  else if (isBelow(path.posix.dirname(target), name)) {
    for (const [file, hash] of judged.recorded) record.files[`${name}/${file}`] = hash;
    for (const file of judged.edited) record.files[`${name}/${file}`] = UNKNOWN_HASH;
  }
}

function recordInPlace({ name, judged }: ReadCopy, isOwn: boolean, wanted: Wanted, record: RecordedCopies): void {
  for (const [file, hash] of judged.recorded) record.files[`${name}/${file}`] = hash;
  for (const [file, text] of isOwn ? judged.rewritten : []) {
    const executable = wanted.get(`${name}/${file}`)?.content?.executable;
    record.rewritten.set(`${name}/${file}`, { kind: 'merged', content: textContent(text, executable), backup: true });
  }
}

function judge(
  snapshot: Snapshot,
  { skill, original }: TracedSkill,
  { name, skillFolder }: Copy,
  wanted: Wanted,
): ReadCopy | undefined {
  const target = `${skillFolder}/${skill.name}`;
  const coming = [...wanted].flatMap(([file, { content }]) =>
    content && isBelow(target, file) ? [[file.slice(target.length + 1), content] as const] : [],
  );
  if (!coming.length) return undefined;
  const files = readCopy(locate(snapshot.place, name));
  const dropsKeys = skillFolder === 'agent/skills';
  const judged = judgeCopy(
    { copy: files, original: original.files, coming: bytesOf(coming) },
    { rewrites: dropsKeys || skill.installer === 'gh skill', dropsKeys, isGone: original.isGone },
  );
  return { name, target, files, judged };
}

function noteMove({ name, target }: ReadCopy, file: string, isOwn: boolean): Diagnostic {
  if (isOwn)
    return { code: 'skill-moved', message: `${name} moves to ${target}, since a skill's folder has to have its name` };
  const message = `this folder gets no updates: the skill is now in ${target}, with any edits`;
  return { code: 'skill-moved', file, message, hint: 'Delete it once nothing else reads it.' };
}

function recordSkill(snapshot: Snapshot, traced: TracedSkill, wanted: Wanted, record: RecordedCopies): void {
  const { skill, offered } = traced;
  const at = (name: string) => locate(snapshot.place, name);
  // A link may also lead to someone's own folder, which is never written to.
  const inToolFolders = skill.copies
    .filter(({ name, skillFolder }) => isBelow(skillFolder, name))
    .map(({ name }) => path.join(realPath(path.dirname(at(name))), path.posix.basename(name)));
  const all: ReadCopy[] = [];
  for (const copy of skill.copies) {
    const where = at(copy.name);
    if (!isFolder(where)) {
      // Where git cannot make links, it checks one out as a file that holds the target.
      const standIn = snapshot.look(where)?.isLink ? undefined : snapshot.bytes(where)?.toString();
      if (standIn?.endsWith(`/${skill.name}`)) record.files[copy.name] = snapshot.look(where)?.hash as string;
      continue;
    }
    const read = judge(snapshot, traced, copy, wanted);
    if (!read) continue;
    all.push(read);
    const real = realPath(where);
    const isOwn = inToolFolders.includes(real);
    if (read.name === read.target && (isOwn || real === offered.folder?.realPath)) {
      recordInPlace(read, isOwn, wanted, record);
    } else {
      recordMove(snapshot, read, wanted, record);
      record.notes.push(noteMove(read, real, isOwn));
    }
  }
  const union = (key: 'edited' | 'behind' | 'saved') => new Set(all.flatMap(({ judged }) => judged[key]));
  record.notes.push(...noteEdits(traced, union('edited'), union('behind')), ...noteSaved(traced, union('saved')));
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
