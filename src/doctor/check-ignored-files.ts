import type { Diagnostic } from '../files/errors.js';
import { isFile, listFilesBelow } from '../files/probe.js';
import { noteKeptSkillsLock } from '../install/start/takeover/foreign/note-skills-lock.js';
import { LITTER } from '../overrides/skill/read-skill-layers.js';
import { ignoredByGit } from '../project/ignored-team-files.js';
import { recordedSkills } from '../project/installed-skills.js';
import { CUSTOM, isLocalName, LOCK, TEAM_ANSWERS } from '../project/layout.js';
import { locate, type Place } from '../project/place.js';

/** The team's files that git ignores. To ignore the lock as well is a choice, unless the team has another one. */
export function checkIgnoredFiles(place: Place): { findings: Diagnostic[]; notes: Diagnostic[] } {
  const overrides = listFilesBelow(locate(place, CUSTOM)).filter(
    (file) => !LITTER.test(file) && !file.includes('.user.'),
  );
  const names = [LOCK, TEAM_ANSWERS, ...overrides.map((file) => `${CUSTOM}/${file}`)];
  const ignored = ignoredByGit(
    place,
    names.filter((name) => !isLocalName(name) && isFile(locate(place, name))),
  );
  const describe = (name: string): Diagnostic => ({
    code: 'team-file-ignored',
    file: locate(place, name),
    message: `git ignores this file, so the team does not get ${name === LOCK ? 'this install' : 'it'}`,
    hint: `\`git check-ignore -v ${name}\` shows the rule.`,
  });
  if (!ignored.includes(LOCK)) return { findings: ignored.map(describe), notes: [] };
  const kept = noteKeptSkillsLock(place, recordedSkills(place.root));
  return { findings: kept, notes: kept.length ? [] : [describe(LOCK)] };
}
