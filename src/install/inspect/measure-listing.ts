import path from 'node:path';
import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { isFile } from '../../files/probe.js';
import { readSkillHeader } from '../../modules/read-skill.js';
import { copiesOf, skillsOf } from '../../project/lock/copies.js';
import type { Lock } from '../../project/lock/lock.js';
import { locate, type Place } from '../../project/place.js';

/** What an AI tool puts before its model in every conversation, so that the model can choose a skill. */
export interface ListingSize {
  skills: number;
  /** Of their names and descriptions. */
  characters: number;
}

/** The text that lists a skill. Nothing for one that a tool cannot read, or that only the user may invoke. */
function listedText(file: string): string | undefined {
  try {
    const { name, description, frontMatter } = readSkillHeader(file, path.basename(path.dirname(file)), ignoreWarnings);
    const { when_to_use: when = '', 'disable-model-invocation': isUnlisted } = frontMatter.data;
    return String(isUnlisted) === 'true' ? undefined : `${name}${description}${when ?? ''}`;
  } catch (error) {
    if (error instanceof BmadError) return undefined;
    throw error;
  }
}

/** Counts each installed skill once, as it is on disk, so with its overrides and hand edits. */
export function measureListing(place: Place, lock: Lock): ListingSize {
  const texts = [...new Set(lock.modules.flatMap(skillsOf))].flatMap((name) => {
    const homes = [
      ...copiesOf(lock, name).map((copy) => copy.name),
      ...lock.skillFolders.map((folder) => `${folder}/${name}`),
    ];
    const file = homes.map((home) => locate(place, `${home}/SKILL.md`)).find(isFile);
    return (file && listedText(file)) ?? [];
  });
  return { skills: texts.length, characters: texts.reduce((sum, text) => sum + [...text].length, 0) };
}
