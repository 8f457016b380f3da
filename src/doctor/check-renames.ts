import path from 'node:path';
import { diagnose, ignoreWarnings } from '../files/errors.js';
import { statIfPresent } from '../files/probe.js';
import { CUSTOM } from '../project/layout.js';
import { renamesBetween } from '../project/lock/pair-skills.js';
import { locate, type Place } from '../project/place.js';
import { readRecords } from '../project/records.js';
import { byHand, type Symptom } from './symptom.js';

/** A lock that cannot be read is a finding of another check. */
function pendingRenames(place: Place): { from: string; to: string }[] {
  try {
    const { lock, receipt } = readRecords(place, ignoreWarnings);
    return renamesBetween(receipt, lock);
  } catch (error) {
    if (diagnose(error).code === 'internal') throw error;
    return [];
  }
}

/**
 * Adds the personal overrides that a rename from git has not reached yet. Until an install follows that rename, the
 * files of those skills only look misnamed, so the advice to rename them is taken out.
 */
export function withPendingRenames(place: Place, findings: Symptom[]): Symptom[] {
  const renames = pendingRenames(place);
  const filesOf = (skill: string, endings: string[]) =>
    endings.map((end) => path.join(locate(place, CUSTOM), skill + end));
  const personal = ['.user.toml', '.user'];
  const explained = renames.flatMap(({ from, to }) => [...filesOf(from, personal), ...filesOf(to, ['.toml', ''])]);
  const pending = renames.flatMap(({ from, to }) => {
    const file = filesOf(from, personal).find(statIfPresent);
    const message = `${from} is now called ${to}, and this override has not moved along yet`;
    return file ? byHand({ code: 'rename-pending', file, message, hint: 'Run `bmad install`.' }) : [];
  });
  return [
    ...pending,
    ...findings.filter(({ code, file = '' }) => code !== 'unread-override' || !explained.includes(file)),
  ];
}
