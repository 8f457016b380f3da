import type { Diagnostic } from '../../../files/errors.js';
import type { OfferedSkill } from '../../../modules/collections/offered-skill.js';
import type { LockedModule } from '../../../project/lock/lock.js';
import type { ModulePart, SelectedModule } from '../selection.js';

/** A skill that a module could install. Several may want one name, and then one of them gets it. */
export interface Candidate {
  /** The name to install under, which differs from `offered.name` after `--rename`. */
  name: string;
  offered: OfferedSkill;
  group: Group;
  part: ModulePart;
  /** Whether this run names it, so that it must not be passed over. */
  isAsked?: boolean;
  /** Whether it is here only because it is installed, while its source no longer lists it. */
  isLingering?: boolean;
  /** Whether `offered` is made from the installed files, because the source's cannot be had. */
  isKept?: boolean;
  /** The name that it had until this run's `--rename`. */
  formerName?: string;
  /** What its source called it before, as this run's `--rename` says. */
  formerly?: string;
}

/** One module's skills on their way from "offered" to "installed". Each step narrows `candidates`. */
export interface Group {
  selected: SelectedModule;
  /** Its entry in the lock, whatever has become of its source. */
  previous?: LockedModule;
  /** The skills that it has installed. */
  installed: ReadonlySet<string>;
  candidates: Candidate[];
  /** Offered and not installed. Their help rows and roster entries go with them. */
  leftOut: Set<string>;
  excluded: Set<string>;
  /** Why what the source offers under a name is not installed, though it was chosen. */
  skipped: Map<string, 'broken' | 'clash' | 'copy'>;
  /** Every chosen skill with its final name, installed or not. */
  chosen: Candidate[];
}

export const recordOf = (
  { previous }: Group,
  name: string,
): NonNullable<LockedModule['bySkill']>[string] | undefined =>
  previous?.bySkill && Object.hasOwn(previous.bySkill, name) ? previous.bySkill[name] : undefined;

/** Whether this is the very skill that is installed under its name, and not another of that name. */
export function isInstalled({ name, offered, group, formerName }: Candidate): boolean {
  if (formerName !== undefined || !group.installed.has(name)) return false;
  const path = recordOf(group, name)?.path;
  const isAt = (candidate: OfferedSkill) => candidate.folder?.location === path;
  return isAt(offered) || !group.candidates.some((other) => other.name === name && isAt(other.offered));
}

/** A warning about a source's content, which is given only in a run that changes what it is about. */
export interface Remark {
  diagnostic: Diagnostic;
  /** Without it, the remark is about the module. */
  skill?: string;
}
