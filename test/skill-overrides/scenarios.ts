import { fromEdits } from '../../src/customize/from-edits.js';
import { saveOverride } from '../../src/customize/save-override.js';
import { checkCustomized } from '../../src/doctor/check-customized.js';
import { locateSkill } from '../../src/overrides/locate-skill.js';
import { recordsIn } from '../../src/project/records.js';
import { takeSnapshot } from '../../src/project/snapshot.js';

export const ADD = { sources: ['./up'] };
export const UPDATE = { refresh: true };

const text = JSON.stringify;
export const replace = (find, insert) => `[[skill.replace]]\nfind = ${text(find)}\nwith = ${text(insert)}\n`;
export const section = (heading, key, words) =>
  `[[skill.section]]\nheading = ${text(heading)}\n${key} = ${text(words)}\n`;

/** A step in which the source gets a new version of a skill. */
export const upstream =
  (page, name = 'check') =>
  (project) =>
    project.write({ [`up/${name}/SKILL.md`]: page });

/** What doctor says of the installed copies and their overrides. */
export function findings({ place }) {
  const snapshot = takeSnapshot(place);
  return checkCustomized(
    snapshot,
    recordsIn(snapshot, () => undefined),
  );
}

/** `bmad customize check --from-edits` */
export function keepEdits({ place, root, warnings }) {
  const run = { command: 'test', place, location: locateSkill('check', root), layer: 'team', edit: fromEdits };
  return saveOverride(run, { warn: (warning) => warnings.push(warning) });
}

/** The files of a project that extends the baselines in these folders. */
export const extending = (...folders) => ({
  '_bmad/bmad.toml': `extends = ${text(folders.map((folder) => `./${folder}`))}\ntools = ["claude-code"]\n`,
  ...Object.fromEntries(folders.map((folder) => [`${folder}/_bmad/bmad.toml`, 'tools = ["claude-code"]\n'])),
});
