// What cannot be one person's, because it would show in files that the team shares.
import type { Entry } from '../../change/entries/entry.js';
import { BmadError, type Warn } from '../../files/errors.js';
import type { Lock } from '../../project/lock/lock.js';
import type { PlannedModule } from '../gather/assemble-modules.js';
import { departure } from '../outputs/frozen.js';
import type { Steps } from '../plan/plan-changes.js';

const DESCRIPTIONS = /^(module\.ya?ml|readme\.md|licen[cs]e(\.\w+)?)$/i;

function sharedPartsOf({ definition, helpRows, files, scripts }: PlannedModule): string[] {
  const parts = {
    questions: definition.variables.length,
    'help rows': helpRows.length,
    agents: definition.roster.length,
    'files for _bmad/': scripts.size + [...files.keys()].filter((name) => !DESCRIPTIONS.test(name)).length,
  };
  return Object.entries(parts).flatMap(([part, count]) => (count ? part : []));
}

/** More skills of a module that the team has are fine. One that gains such parts later must not stop the team's update. */
export function checkModules(modules: PlannedModule[], team: Lock, before: Lock | undefined, warn: Warn): void {
  const isIn = (lock: Lock | undefined, code: string) => lock?.modules.some((module) => module.code === code);
  for (const module of modules.filter(({ origin, definition }) => !origin.derived && !isIn(team, definition.code))) {
    const [{ code }, parts] = [module.definition, sharedPartsOf(module)];
    if (!parts.length) continue;
    const message = `the module ${code} cannot be personal: its ${new Intl.ListFormat('en-GB').format(parts)} would change the team's files`;
    const hint = 'Add it without --user, or for all your projects with --global.';
    if (!isIn(before, code))
      throw new BmadError({ code: 'not-personal', message, hint: `Nothing was changed. ${hint}` });
    warn({ code: 'not-personal', message: `${message}, so you have its skills alone`, hint });
  }
}

const filesOf = (entries: readonly Entry[]): string => [...new Set(entries.map(({ file }) => file))].join(' and ');

export function refuseSettings(entries: readonly Entry[]): void {
  if (!entries.length) return;
  throw new BmadError({
    code: 'not-personal',
    message: `a personal plugin would need entries in ${filesOf(entries)}, which the team shares`,
    hint: 'Nothing was changed. Add it with --no-allow-run or --no-whole, or for everyone without --user.',
  });
}

export function warnOfSettings(entries: readonly Entry[], warn: Warn): void {
  if (!entries.length) return;
  warn({
    code: 'not-personal',
    message: `your own tools lack the parts of the team's plugins that need entries in ${filesOf(entries)}`,
    hint: 'Those files are for the team to commit. To have the parts, add the tool with `bmad install --tools`.',
  });
}

/** `--user` changes no tracked file, so it cannot also do what is due in the team's layer. */
export function refuseIfTeamIsDue({ start, intent, outputs }: Steps): void {
  const { lock } = start.records;
  const next = { ...outputs.lock, wishes: intent.team };
  const cause = start.takenOver
    ? "another installer's files are here"
    : lock
      ? departure(lock, next)
      : 'there is no lock';
  if (!cause && !start.records.merged) return;
  throw new BmadError({
    code: 'team-behind',
    message: `the team's install is not up to date, and --user changes none of its files: ${cause ?? 'the lock has a conflict'}`,
    hint: 'Nothing was changed. Run `bmad install` first.',
  });
}
