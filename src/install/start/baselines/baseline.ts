import type { Diagnostic } from '../../../files/errors.js';
import type { Files } from '../../../modules/module.js';
import type { Lock, LockedBaseline, Origin } from '../../../project/lock/lock.js';
import { saysTheSame } from '../../../project/wishes.js';

/** A revision that some lock gives to a module of an entry. */
export interface Pin extends Origin {
  /** The module's code, or the extension's name. */
  name?: string;
  /** In a baseline, the skills that the module has there. */
  skills?: string[];
  /** The `from` of the entry that it was made for. */
  address?: string;
}

/** A project that this one extends. */
export interface Baseline {
  record: LockedBaseline;
  /** Its overrides, by their paths in its `_bmad/custom/`. */
  files: Files;
  /** What its lock says of its sources. Nothing for one that stays as it is installed. */
  pins?: Pin[];
  /** Why it stays as it is installed. */
  held?: Diagnostic;
}

/** Whether a baseline gives anything else than the lock has from it. */
export function hasMoved({ record }: Baseline, lock: Lock | undefined): boolean {
  const locked = lock?.baselines?.find(({ name }) => name === record.name);
  return locked?.digest !== record.digest || !saysTheSame(locked.wishes, record.wishes);
}
