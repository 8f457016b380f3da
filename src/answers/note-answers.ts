import path from 'node:path';
import type { Diagnostic } from '../files/errors.js';
import { formatTomlValue } from '../files/formats/edit-toml.js';
import { isContainedPath } from '../files/paths.js';
import { sameValue, type Table, type Value, valueAt } from '../files/values.js';
import { sectionPath } from '../overrides/config/read-config.js';
import { BACKUPS, isBelow, TEAM_ANSWERS } from '../project/layout.js';
import { locate } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import type { Answer } from './answer.js';
import type { Question } from './fill-answers.js';

const spell = ({ module, key, value }: Answer): string => `${module}.${key} = ${formatTomlValue(value)}`;

export function noteLostAnswers({ place }: Snapshot, lost: readonly Answer[]): Diagnostic[] {
  if (!lost.length) return [];
  const subject =
    lost.length > 1 ? 'these answers are dropped with their questions' : 'this answer is dropped with its question';
  const message = `${subject}: ${lost.map(spell).join(', ')}`;
  const hint = `The file as it was is saved under ${BACKUPS}/.`;
  return [{ code: 'answer-dropped', file: locate(place, TEAM_ANSWERS), message, hint }];
}

/** The folder in the project that an answer names, if it names one. */
function folderOf(key: string, value: Value | undefined): string | undefined {
  if (typeof value !== 'string') return undefined;
  const folder = value.replace(/^\{project-root\}\//, '');
  return (folder !== value || key === 'output_folder') && isContainedPath(folder) ? folder : undefined;
}

/** Says which answers followed the given ones, and which documents are still in a folder that an answer used to name. */
export function noteChangedAnswers(
  snapshot: Snapshot,
  before: Table,
  questions: readonly Question[],
  given: readonly Answer[],
): Diagnostic[] {
  const all = questions.map(({ module, variable: { key }, value }) => {
    const old = valueAt(before, [...sectionPath(module), key]);
    const isChanged = old !== undefined && !sameValue(old, value);
    return { module, key, value, isChanged, from: folderOf(key, old), to: folderOf(key, value) };
  });
  const changed = all.filter(({ isChanged }) => isChanged);
  const followers = changed.filter(({ module, key }) => !given.some((one) => one.module === module && one.key === key));
  const notes = followers.map(
    (answer): Diagnostic => ({ code: 'answer-follows', message: `now also ${spell(answer)}` }),
  );

  const left = changed.flatMap((answer) => answer.from ?? []);
  for (const { module, key, from, to } of changed) {
    if (!from || left.some((outer) => outer !== from && isBelow(outer, from))) continue;
    for (const other of all.filter((one) => !one.isChanged && one.to && isBelow(from, one.to))) {
      const hint = `To move it too, run \`bmad config set ${other.module}.${other.key}=FOLDER\`.`;
      const message = `${spell(other)} does not follow ${module}.${key}, so it stays`;
      notes.push({ code: 'answer-stays', message, hint });
    }
    const file = path.join(snapshot.place.root, from);
    if (!snapshot.filesBelow(file).length) continue;
    const message = `${module}.${key} named this folder, and its documents are still here`;
    const hint = `Move them to ${to ? `${to}/` : 'the new folder'}, where the skills now look.`;
    notes.push({ code: 'documents-left', file, message, hint });
  }
  return notes;
}
