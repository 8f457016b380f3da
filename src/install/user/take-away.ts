// What the user layer takes away of the team's skills. The team's lock stays as it is.
import type { Diagnostic, Warn } from '../../files/errors.js';
import { BmadError } from '../../files/errors.js';
import { askGitAbout } from '../../files/git/run-git.js';
import { relativePath } from '../../files/paths.js';
import { suggest } from '../../files/text/nearest.js';
import { PROJECT_FILE } from '../../project/layout.js';
import type { UserLock } from '../../project/lock/user-lock.js';
import type { SourceEntry, Wishes } from '../../project/wishes.js';
import { entryIn } from '../../project/wishes.js';
import type { PlannedModule } from '../gather/assemble-modules.js';
import type { UserIntent } from '../intent/make-user-intent.js';
import { produce } from '../outputs/output.js';
import { skillCopies, skillPointers } from '../outputs/skills.js';
import type { Steps } from '../plan/plan-changes.js';
import type { ToolEntries } from './tool-entries.js';

const keyOf = ({ origin, definition }: PlannedModule): string => origin.entry ?? definition.code;

const leavesOut = (wishes: Wishes | undefined, key: string, skill: string): boolean =>
  wishes?.sources?.[key] === false ||
  (!entryIn(wishes, key).from && (entryIn(wishes, key).exclude ?? []).includes(skill));

/** The copies and the pointers that the team's layer gives one skill. */
function entriesOfSkill(team: Steps, module: PlannedModule, name: string, entries: ToolEntries, warn: Warn): string[] {
  const modules = [{ ...module, skills: module.skills.filter((skill) => skill.name === name) }];
  const { owned } = produce([skillCopies, skillPointers], { ...team, gathered: { ...team.gathered, modules }, warn });
  const links = team.gathered.links.filter(({ skill }) => skill === name);
  return [...new Set([...owned, ...links].map((file) => entries.entryOf(file.name)))];
}

/** A new skill that git does not ignore, beside others that it tracks, is about to be committed. */
function isBoundForGit(own: string[], { start, outputs: { lock } }: Steps, entries: ToolEntries): boolean {
  const tracked = entries.trackedIn(lock.skillFolders);
  if (!lock.modules.some(({ skills }) => skills.some((name) => tracked.includes(name)))) return false;
  const files = Object.keys(lock.files).filter((name) => own.includes(entries.entryOf(name)));
  return askGitAbout(start.snapshot.place.root, files.map(entries.pathOf)).ignored.size === 0;
}

function obstacleTo(skill: string, module: PlannedModule, own: string[], team: Steps, entries: ToolEntries) {
  const rule = team.gathered.policy.required.find((one) => one.skill === skill);
  if (rule)
    return {
      cause: `the policy in ${relativePath(team.start.snapshot.place.root, rule.file)} requires it`,
      hint: 'Ask whoever keeps the policy.',
    };
  if (module.origin.whole)
    return { cause: "a whole plugin's parts share files and settings", hint: 'Switch it off in your AI tool instead.' };
  const isTracked = !entries.isKnown || own.some(entries.isTracked);
  if (!isTracked && (team.intent.isKeptOutOfGit || !isBoundForGit(own, team, entries))) return undefined;
  return {
    cause: `git ${isTracked ? 'tracks' : 'is about to track'} the files`,
    hint: `Remove it for everyone with \`bmad remove\`, or have the team keep installed files out of git with gitignore = true in ${PROJECT_FILE}.`,
  };
}

/** What is wrong with an entry that has no address of its own. It may have been right before a pull, so it stops nothing. */
function slipIn(key: string, entry: SourceEntry | false, all: PlannedModule[]): Omit<Diagnostic, 'code'> | undefined {
  const modules = all.filter((module) => keyOf(module) === key);
  if (!modules.length) {
    const message = `${key} has no effect: ${entry ? 'it has no `from`, and ' : ''}the team has no entry of that name`;
    return {
      message,
      hint: suggest(key, all.map(keyOf), entry ? 'Add from = "owner/repo", or delete it.' : 'Delete this line.'),
    };
  }
  if (!entry || entry.skills || entry.modules) return undefined;
  const other = Object.entries(entry).find(([name, value]) => name !== 'exclude' && value !== undefined)?.[0];
  if (other)
    return {
      message: `${other} has no effect here: it would change the team's skills`,
      hint: `Move it to ${PROJECT_FILE}.`,
    };
  const skills = modules.flatMap((module) => module.skills.map(({ name }) => name));
  const stray = entry.exclude?.find(
    (name) => !skills.includes(name) && !modules.some(({ leftOut }) => leftOut.has(name)),
  );
  return stray === undefined
    ? undefined
    : { message: `${key} brings no skill called "${stray}" to exclude`, hint: suggest(stray, skills) };
}

/** A command that asks for what cannot be fails. A line that is in the file already is warned of, and the skill stays. */
export function takeAway(
  team: Steps,
  { wishes, isAsked }: UserIntent,
  entries: ToolEntries,
  warn: Warn,
): UserLock['without'] {
  const { user } = team.start;
  const without: UserLock['without'] = {};
  for (const [key, entry] of Object.entries(wishes.sources ?? {})) {
    if (entryIn(wishes, key).from) continue;
    const place = { file: user?.file?.file, line: user?.file?.lineOf(['sources', key]) };
    const slip = slipIn(key, entry, team.gathered.modules);
    if (slip) warn({ code: 'idle-entry', ...place, ...slip });
    const refused = new Map<string, { skills: string[]; hint: string }>();
    for (const module of team.gathered.modules.filter((one) => keyOf(one) === key)) {
      for (const { name } of module.skills.filter((skill) => leavesOut(wishes, key, skill.name))) {
        const own = entriesOfSkill(team, module, name, entries, warn);
        const obstacle = obstacleTo(name, module, own, team, entries);
        if (!obstacle) without[name] = own;
        else
          refused.set(obstacle.cause, { ...obstacle, skills: [...(refused.get(obstacle.cause)?.skills ?? []), name] });
      }
    }
    for (const [cause, { skills, hint }] of refused) {
      const named =
        skills.length > 3 ? `${skills[0]} and ${skills.length - 1} more skills of ${key}` : skills.join(', ');
      const problem = {
        code: 'not-taken-away',
        message: `${named} cannot be taken away for you alone, because ${cause}`,
      };
      if (isAsked && skills.some((name) => !leavesOut(user?.wishes, key, name)))
        throw new BmadError({ ...problem, hint: `Nothing was changed. ${hint}` });
      warn({ ...problem, ...place, hint });
    }
  }
  return without;
}
