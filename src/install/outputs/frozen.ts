import type { Wanted } from '../../change/wanted.js';
import { BmadError } from '../../files/errors.js';
import { LOCK, MANIFESTS, PROJECT_FILE, TEAM_ANSWERS, TEAM_VIEW } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { originsOf } from '../../project/lock/lock.js';
import { locate, type Place } from '../../project/place.js';
import { firstDifference } from '../../project/wishes.js';
import type { OutputInput } from './output.js';

/** The first way in which a run would depart from the lock. Manifests and views follow from the rest, and do not count. */
export function departure(locked: Lock, next: Lock): string | undefined {
  const edited = locked.wishes && next.wishes && firstDifference(locked.wishes, next.wishes);
  if (edited) return `${edited} in ${PROJECT_FILE} has changed since it was written`;
  const cause = differenceInResult(locked, next);
  return cause && locked.bmad !== next.bmad ? `it was written by bmad ${locked.bmad}, and this is ${next.bmad}` : cause;
}

function differenceInResult(locked: Lock, next: Lock): string | undefined {
  const differs = (pick: (lock: Lock) => unknown) => JSON.stringify(pick(locked)) !== JSON.stringify(pick(next));
  if (differs(({ tools }) => tools)) return 'the tools differ';
  const origins = (lock: Lock) =>
    originsOf(lock).map(({ name, origin: { source, resolved, integrity } }) => [name, source, resolved, integrity]);
  if (differs(origins)) return 'the modules or their sources differ';
  const digests = ({ modules }: Lock) =>
    new Map(
      modules.flatMap(({ overrides = {} }) => Object.entries(overrides).map(([skill, { digest }]) => [skill, digest])),
    );
  const [was, is] = [digests(locked), digests(next)];
  const customized = [...was.keys(), ...is.keys()].find((skill) => was.get(skill) !== is.get(skill));
  if (customized) return `the overrides of ${customized} have changed since it was written`;
  const placed = ({ modules }: Lock) => modules.flatMap(({ placements = {} }) => Object.entries(placements).sort());
  if (differs(placed)) return 'the tools or the links of single skills differ';
  const names = Object.keys({ ...locked.files, ...next.files }).filter((name) => !name.startsWith(`${MANIFESTS}/`));
  const changed = names.find((name) => locked.files[name] !== next.files[name]);
  return changed && `the source of ${changed} is not as it was`;
}

function refuseDeparture(place: Place, locked: Lock | undefined, next: Lock): void {
  const cause = locked ? departure(locked, next) : 'there is none';
  if (!cause) return;
  throw new BmadError({
    code: 'frozen',
    file: locate(place, LOCK),
    message: `--frozen cannot install what the lock says: ${cause}`,
    hint: `Nothing was changed. Run \`bmad ${locked && !cause.includes(PROJECT_FILE) ? 'update' : 'install'}\` without --frozen, and commit the lock.`,
  });
}

function frozenAnswers(place: Place): BmadError {
  return new BmadError({
    code: 'frozen',
    file: locate(place, TEAM_ANSWERS),
    message: "--frozen changes no file of the team's, and an answer that was given belongs in this one",
    hint: 'Nothing was changed. Give only personal answers with --frozen, or run `bmad config set` and commit the result.',
  });
}

export function frozenWithout(place: Place, name: string): BmadError {
  return new BmadError({
    code: 'frozen',
    file: locate(place, LOCK),
    message: `--frozen cannot install what the lock says: ${name} cannot be had from its source`,
    hint: 'Nothing was changed. Run `bmad install` without --frozen, which says why and installs the rest.',
  });
}

/** With `--frozen` the lock is not written, and the run fails if it would have to be. Returns what may be written. */
export function holdFrozen({ start, intent }: OutputInput, wanted: Wanted, lock: Lock): Wanted {
  const { snapshot, records, takenOver } = start;
  refuseDeparture(snapshot.place, takenOver ? undefined : records.lock, { ...lock, wishes: intent.team });
  if (intent.answers?.length && wanted.has(TEAM_ANSWERS)) throw frozenAnswers(snapshot.place);
  // The lock stays as it is, and it holds this view's hashes.
  const isViewAhead = JSON.stringify(lock.teamView) !== JSON.stringify(records.lock?.teamView);
  const stays = (name: string) =>
    name === LOCK || name === PROJECT_FILE || (name === TEAM_VIEW && isViewAhead && wanted.get(name)?.content);
  return new Map([...wanted].filter(([name]) => !stays(name)));
}
