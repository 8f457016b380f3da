import { BmadError, type Warn } from '../../../files/errors.js';
import { areCopies } from '../../../modules/collections/offered-skill.js';
import { pathOf } from '../../../sources/find-skill.js';
import { type Candidate, type Group, isInstalled, recordOf } from './candidate.js';

const labelOf = ({ part, group }: Candidate): string => part.offer?.from.label ?? group.selected.code;
const quoted = (word: string): string => (/^[\w@:./#~-]+$/.test(word) ? word : `"${word}"`);

function describeClash(winner: Candidate, losers: Candidate[]): { code: string; message: string; hint: string } {
  const [loser] = losers as [Candidate];
  const isOneSource = losers.every((one) => labelOf(one) === labelOf(winner));
  const where = (one: Candidate) => (isOneSource ? pathOf(one.offered) : labelOf(one));
  const others = [...new Set(losers.map(where))].join(', ');
  const count = losers.length === 1 ? 'two' : losers.length + 1;
  const message = `${count} skills are called "${winner.name}"${isOneSource ? ` in ${labelOf(winner)}` : ''}: the one in ${where(winner)} is installed, and not the one in ${others}`;
  const pick = `bmad add ${quoted(labelOf(loser))} --skill ${quoted(pathOf(loser.offered))}`;
  const hint = `For both: ${pick} --rename ${loser.offered.name}=NEW-NAME. To swap: bmad remove ${winner.name}, then the same without --rename.`;
  return { code: 'duplicate-skill', message, hint };
}

/** Whether it lost its name in an earlier run, and the winner was then removed. Removing a skill brings no other. */
function standsAside(candidate: Candidate, groups: Group[]): boolean {
  const { name, group, part, isAsked } = candidate;
  const hasLost = recordOf(group, name)?.skipped === 'clash' && !group.installed.has(name);
  return hasLost && !isAsked && !part.picks && groups.some(({ excluded }) => excluded.has(name));
}

function chooseWinner(rivals: Candidate[]): Candidate {
  const holder = rivals.find(isInstalled);
  const asked = rivals.find(({ isAsked }) => isAsked);
  if (!holder) return asked ?? (rivals[0] as Candidate);
  // Naming the other skill of the holder's own module swaps the two.
  if (asked?.group === holder.group && asked.formerName === undefined) return asked;
  // A whole plugin needs its skills in its own copy.
  const inPlugin = rivals.find((one) => one.part.whole && areCopies(one.offered, holder.offered));
  if (inPlugin && !holder.part.whole) return inPlugin;
  const heir = rivals.find((one) => !one.isLingering && areCopies(one.offered, holder.offered));
  return (holder.isLingering && heir) || holder;
}

function isCopyOf(winner: Candidate, other: Candidate): boolean {
  // Installed files may be customized or behind, so they cannot be compared. The lock remembers.
  const wasCopy = (one: Candidate) => recordOf(one.group, one.name)?.skipped === 'copy';
  if ((winner.isKept || other.isKept) && (wasCopy(other) || wasCopy(winner))) return true;
  return areCopies(winner.offered, other.offered);
}

/**
 * Gives each name to one skill. Equal copies are one skill, which stays for as long as one of them does. Of different
 * ones the installed one stays, and otherwise the first comes.
 */
export function assignNames(groups: Group[], warn: Warn): void {
  const byName = new Map<string, Candidate[]>();
  for (const candidate of groups.flatMap(({ candidates }) => candidates)) {
    if (standsAside(candidate, groups)) candidate.group.skipped.set(candidate.name, 'clash');
    else byName.set(candidate.name, [...(byName.get(candidate.name) ?? []), candidate]);
  }
  const winners = new Set<Candidate>();
  for (const [name, rivals] of byName) {
    const winner = rivals.length === 1 ? (rivals[0] as Candidate) : chooseWinner(rivals);
    winners.add(winner);
    const others = rivals.filter((one) => one !== winner);
    const losers = others.filter((one) => !isCopyOf(winner, one));
    for (const one of others) one.group.skipped.set(name, losers.includes(one) ? 'clash' : 'copy');
    const refused = losers.filter(({ isAsked }) => isAsked);
    if (refused.length) throw new BmadError(describeClash(winner, refused));
    // Whoever names one of a module's two skills by its path knows of the other.
    const isNews = ({ group, part }: Candidate) =>
      !(winner.isAsked && winner.group === group) &&
      (recordOf(group, name)?.skipped !== 'clash' || (part.picks && !part.asked));
    if (losers.some(isNews)) warn(describeClash(winner, losers));
  }
  for (const group of groups) {
    for (const lost of group.candidates.filter((one) => !winners.has(one))) group.leftOut.add(lost.offered.name);
    group.candidates = group.candidates.filter((one) => winners.has(one));
  }
}
