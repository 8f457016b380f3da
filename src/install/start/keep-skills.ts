// For `uninstall --keep-skills`. A plan leaves alone what is neither wanted nor on record.

import { readFileSync } from 'node:fs';
import type { Wanted } from '../../change/wanted.js';
import type { Diagnostic } from '../../files/errors.js';
import { isFile } from '../../files/probe.js';
import { listSome } from '../../files/text/list-some.js';
import { BMAD, isBelow } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { locate, type Place } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import { SETTINGS_FILES } from '../../targets/plugins/plugin-tools.js';

function notesOn(place: Place, { lock, receipt }: Records): Diagnostic[] {
  const usesRecords = (skill: string) =>
    lock?.skillFolders.some((folder) => {
      const file = locate(place, `${folder}/${skill}/SKILL.md`);
      return isFile(file) && readFileSync(file).includes(`${BMAD}/`);
    });
  const needy = (lock?.modules.flatMap(({ skills }) => skills) ?? []).filter(usesRecords).sort();
  const personal = Object.values(receipt?.personal ?? {}).flatMap(({ files }) => Object.keys(files));
  const notes: Diagnostic[] = [{ code: 'skills-kept', message: 'the skills are plain files now, and get no updates' }];
  if (needy.length) {
    const message = `these skills use files in ${BMAD}/ that are gone, and can no longer load overrides of their values: ${listSome(needy, 8)}`;
    notes.push({ code: 'skills-need-bmad', message, hint: 'Delete those that you cannot use.' });
  }
  if (personal.length) {
    const message = `these files hold your personal text: ${listSome(personal, 8)}`;
    notes.push({ code: 'personal-text-kept', message, hint: 'Take it out before you commit them.' });
  }
  return notes;
}

/** The records without the copies of the skills, and without the files that point to those. */
export function keepSkills(place: Place, records: Records): { records: Records; notes: Diagnostic[] } {
  function without<Record extends Lock>(record: Record | undefined): Record | undefined {
    const folders = [...(record?.skillFolders ?? []), ...place.pointerFolders];
    const others = Object.entries(record?.files ?? {}).filter(
      ([name]) => !folders.some((folder) => isBelow(folder, name)),
    );
    const modules = record?.modules.map((module) => ({ ...module, placements: undefined }));
    return record && { ...record, modules, files: Object.fromEntries(others) };
  }
  return {
    records: {
      ...records,
      lock: without(records.lock),
      receipt: without(records.receipt),
      user: without(records.user),
    },
    notes: notesOn(place, records),
  };
}

/** A plugin's entries in the tools' settings stay with its files. */
export const withoutSettings = (wanted: Wanted): Wanted =>
  new Map([...wanted].filter(([name]) => !SETTINGS_FILES.includes(name)));
