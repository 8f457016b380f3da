import { BmadError, UsageError } from '../../../files/errors.js';
import { windowsNameProblem } from '../../../files/paths.js';
import { suggest } from '../../../files/text/nearest.js';
import { areCopies } from '../../../modules/collections/offered-skill.js';
import { isSkillName } from '../../../project/names.js';
import { AmbiguousSkill, isCalled, withoutCopies } from '../../../sources/find-skill.js';
import { type Candidate, type Group, isInstalled } from './candidate.js';

/** The first of these tests that some of `items` pass picks those. */
function narrow<Item>(items: Item[], ...tests: ((item: Item) => boolean | undefined)[]): Item[] {
  return tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), items);
}

function candidatesCalled(groups: Group[], given: string, to: string, isGivenUp: boolean): Candidate[] {
  const all = groups.flatMap(({ candidates }) => candidates).filter(({ isKept }) => !isKept);
  const called = all.filter(
    ({ name, offered, group }) => name === given || isCalled(offered, given, [group.selected.code]),
  );
  if (!called.length) {
    const held = groups.find(({ candidates }) => candidates.some(({ name }) => name === given))?.selected.held;
    if (held)
      throw new BmadError({
        ...held,
        message: `${given} cannot be renamed: ${held.message}`,
        hint: held.hint ?? 'Mend that first.',
      });
    const hint = suggest(
      given,
      all.map(({ name }) => name),
      '`bmad list` shows what is installed.',
    );
    throw new UsageError({ code: 'unknown-skill', message: `there is no skill called "${given}" to rename`, hint });
  }
  const inScope = narrow(
    called,
    ({ isAsked }) => isAsked,
    ({ part }) => part.picks !== undefined,
  );
  // Of two skills of one name, the one that could not be installed is meant.
  const isClashing = withoutCopies(inScope).length > 1;
  const meant = narrow(
    inScope,
    // A rename that is done already can be asked for again.
    ({ name }) => name === to && !isGivenUp,
    ({ name }) => name === given,
    (candidate) => isClashing && !isInstalled(candidate),
  );
  const different = withoutCopies(meant).map(({ offered }) => offered);
  if (different.length > 1 && meant.every(isInstalled)) {
    const names = meant.map(({ name }) => name);
    const message = `${different.length} different skills are called "${given}" in their sources, and are installed as ${names.join(', ')}`;
    throw new UsageError({
      code: 'ambiguous-skill',
      message,
      hint: `Say which one, as in --rename ${names[0]}=${to}.`,
    });
  }
  if (different.length > 1) throw new AmbiguousSkill(given, different, (path) => `--rename ${path}=${to}`);
  return inScope.filter(({ offered }) => different.some((one) => areCopies(one, offered)));
}

/**
 * Applies `--rename OLD=NEW`. OLD is a skill's installed name, its name in the source, or its path there. Each OLD is
 * looked up before any name changes, so that one skill can take the name that another gives up.
 */
export function applyRenames(groups: Group[], renames: readonly [string, string][]): void {
  const changes = renames.flatMap(([given, to]) => {
    if (!isSkillName(to) || windowsNameProblem(to)) {
      const hint = 'Use 1 to 64 lower-case letters, digits and single hyphens.';
      throw new UsageError({ code: 'skill-name', message: `"${to}" is not a valid name for a skill`, hint });
    }
    const isGivenUp = renames.some(([other]) => other === to);
    return candidatesCalled(groups, given, to, isGivenUp)
      .filter(({ name }) => name !== to)
      .map((candidate) => ({ candidate, to, formerName: isInstalled(candidate) ? candidate.name : '' }));
  });
  for (const { candidate, to, formerName } of changes)
    Object.assign(candidate, { formerName, name: to, isAsked: true });
}
