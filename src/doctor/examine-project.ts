import { hasUnfinishedRun } from '../change/apply/guard-state.js';
import { type Diagnostic, diagnose, ignoreWarnings, type Warn } from '../files/errors.js';
import { isFile, statIfPresent } from '../files/probe.js';
import { checkOldInstructions } from '../install/start/takeover/old-instructions.js';
import { checkOverrides } from '../overrides/check/check-overrides.js';
import { readPolicy } from '../overrides/config/policy.js';
import { isKeptOutOfGit } from '../overrides/layers/merge-wishes.js';
import { checkTrackedInstall } from '../project/installed-entries.js';
import { moduleView, STATE } from '../project/layout.js';
import { locate, type Place } from '../project/place.js';
import { readAllRecords, readRecords, withUserLayer } from '../project/records.js';
import { readRegistrations } from '../project/registrations.js';
import { takeSnapshot } from '../project/snapshot.js';
import { checkTrackedFiles } from '../project/tracked-personal-files.js';
import { checkCalledScripts, checkLoadedViews } from './check-called-files.js';
import { checkCustomized } from './check-customized.js';
import { checkFiles } from './check-files.js';
import { checkHiddenText } from './check-hidden-text.js';
import { checkHomeCopies } from './check-home-copies.js';
import { checkHomeOverrides } from './check-home-overrides.js';
import { checkIgnoredFiles } from './check-ignored-files.js';
import { checkLocalSources } from './check-local-sources.js';
import { checkPackages } from './check-packages.js';
import { checkEntries, checkStarting } from './check-plugins.js';
import { checkProjectFile, checkUserFile } from './check-project-file.js';
import { withPendingRenames } from './check-renames.js';
import { checkSkillNeeds } from './check-skill-needs.js';
import { checkViews } from './check-views.js';
import { readSkillPages } from './skill-pages.js';
import { byHand, fixable, type Symptom } from './symptom.js';

function checkInstall(place: Place, warn: Warn, attempt: (check: () => Symptom[]) => Symptom[]): Symptom[] {
  if (hasUnfinishedRun(place)) {
    return [fixable('run-unfinished', locate(place, STATE), 'a run of bmad was cut off, or is still under way')];
  }
  const records = readRecords(place, warn);
  const { lock, receipt } = withUserLayer(records);
  if (!lock && !readRegistrations(takeSnapshot(place)).length) {
    const message = 'bmad has no record of an install here, so no file can be checked';
    const others = `${place.global ? '' : 'bmad-method, '}\`npx skills\` or \`gh skill\``;
    const hint = `Run \`bmad install\`, or \`bmad update\` to take over what ${others} set up.`;
    return [byHand({ code: 'not-installed', file: place.records, message, hint })];
  }
  const files = lock ? attempt(() => checkFiles(place, { lock, receipt }, warn)) : [];
  const customized = attempt(() => checkCustomized(takeSnapshot(place), records));
  const plugins = [checkEntries, checkStarting].flatMap((check) => attempt(() => check(takeSnapshot(place), lock)));
  const views = place.global || (records.user && !records.lock) ? [] : attempt(() => checkViews(place, records, warn));
  const tracked =
    records.lock && !place.global && isKeptOutOfGit(records.lock) && checkTrackedInstall(place, records.lock);
  return [
    ...attempt(() => checkProjectFile(takeSnapshot(place), records.lock, warn)),
    ...attempt(() => checkUserFile(takeSnapshot(place), records.user, warn)),
    ...(tracked ? [byHand(tracked)] : []),
    ...files,
    ...plugins,
    ...customized,
    ...views,
  ];
}

/** What the skills and the tools' instructions count on. */
function checkNeeds(place: Place): Diagnostic[] {
  const skills = readSkillPages(place.root);
  const { lock, receipt } = readRecords(place, ignoreWarnings);
  // A missing file that the lock has is reported as that, and can be restored.
  const isAccountedFor = (name: string) => isFile(locate(place, name)) || Object.hasOwn(lock?.files ?? {}, name);
  // Where bmad has run, a missing view is reported as stale.
  const codes = receipt ? [] : (lock?.modules.map(({ code }) => code) ?? []);
  const viewless = codes.filter((code) => !isFile(locate(place, moduleView(code))));
  const missing = [...checkCalledScripts(skills, isAccountedFor), ...checkLoadedViews(skills, viewless)];
  return [
    ...checkSkillNeeds(place.root, skills),
    ...missing.map((finding) => ({ ...finding, file: locate(place, finding.file as string) })),
    ...checkOldInstructions(place, (name) => statIfPresent(locate(place, name)) !== undefined),
  ];
}

/** The reader of the policy throws at a mistake and warns of a rule that it does not know, so reading it is the check. */
function checkPolicy(place: Place, warn: Warn): Symptom[] {
  readPolicy(place.global ? undefined : place.root, warn);
  return [];
}

/** What is worth knowing, and may well be meant so. */
export function notesOn(place: Place): Diagnostic[] {
  return [...checkHomeCopies(place).notes, ...(place.global ? [] : checkIgnoredFiles(place).notes)];
}

/** All that is wrong in a project, or in the global install. It writes nothing and needs no source. One failed check does not stop the others. */
export async function examineProject(place: Place): Promise<Symptom[]> {
  const warnings: Symptom[] = [];
  const warn: Warn = (warning) => warnings.push(byHand(warning));
  function attempt(check: () => Symptom[]): Symptom[] {
    try {
      return check();
    } catch (error) {
      if (diagnose(error).code === 'internal') throw error;
      return [byHand(diagnose(error))];
    }
  }

  const inProject = (check: () => Diagnostic[]) => (place.global ? [] : attempt(() => check().map(byHand)));

  if (place.global) await checkHomeOverrides(warn);
  const ofOverrides = place.global ? [] : (await checkOverrides(place.root)).map(byHand);
  const findings = [
    ...withPendingRenames(place, ofOverrides),
    ...(await checkLocalSources(place)),
    ...(place.global ? [] : await checkPackages(place.root)).map(byHand),
    ...attempt(() => checkInstall(place, warn, attempt)),
    ...inProject(() => [checkTrackedFiles(place) ?? []].flat()),
    ...inProject(() => checkIgnoredFiles(place).findings),
    ...inProject(() => checkHomeCopies(place).findings),
    ...attempt(() => checkPolicy(place, warn)),
    ...inProject(() => checkNeeds(place)),
    ...attempt(() => checkHiddenText(place, readAllRecords(place, ignoreWarnings).lock).map(byHand)),
    ...warnings,
  ];
  // Several checks read the same files, and meet the same faults in them.
  return [
    ...new Map(findings.map((one) => [JSON.stringify([one.code, one.file, one.line, one.message]), one])).values(),
  ];
}
