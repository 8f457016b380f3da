import { BmadError, type Diagnostic, diagnose, systemCode } from '../../files/errors.js';
import type { Files, Skill } from '../module.js';
import type { Part } from '../plugins/part.js';
import { chooseSkillName, readSkill } from '../read-skill.js';
import type { SourceFolder } from '../source-folder.js';

/** A skill as a source has it. Reading one never fails: what is wrong with it stays here until it is chosen. */
export interface OfferedSkill {
  /** For a broken one, the name that its folder suggests. */
  name: string;
  /** Missing for a skill that was made from an older agent or workflow. */
  folder?: SourceFolder;
  /** Missing if its SKILL.md cannot be read. */
  skill?: Skill;
  /** Why it cannot be installed. A fault in its other files shows only after `filesOf`. */
  problem?: Diagnostic;
  warnings: Diagnostic[];
  /** Set for another part of a whole plugin, which is chosen and customized as a skill is. */
  part?: Part;
}

/** Runs `read`, and notes its failure as the skill's own. */
export function attempt<Result>(offered: OfferedSkill, read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    const isOwnFault = error instanceof BmadError ? error.code !== 'source-too-large' : systemCode(error) === 'EACCES';
    if (!isOwnFault) throw error;
    offered.problem ??= diagnose(error);
    return undefined;
  }
}

const offers = new WeakMap<SourceFolder, OfferedSkill>();

/** Reads a skill's SKILL.md, once however many modules list it. */
export function offerSkill(folder: SourceFolder): OfferedSkill {
  const known = offers.get(folder);
  if (known) return known;
  const name = chooseSkillName('', folder.name) ?? folder.name;
  const offered: OfferedSkill = { name, folder, problem: folder.refusal?.diagnostic, warnings: [] };
  offers.set(folder, offered);
  if (offered.problem) return offered;
  offered.skill = attempt(offered, () => readSkill(folder, (warning) => offered.warnings.push(warning)));
  offered.name = offered.skill?.name ?? name;
  return offered;
}

/** Hashes a skill's files. Nothing if it is broken. */
export function filesOf(offered: OfferedSkill): Files | undefined {
  return offered.problem ? undefined : attempt(offered, () => offered.skill?.files);
}

export function sameFiles(a: Files | undefined, b: Files | undefined): boolean {
  return a !== undefined && a.size === b?.size && [...a].every(([name, { hash }]) => b.get(name)?.hash === hash);
}

/** Whether two skills are one: a folder and a link to it, or copies that differ in no more than line ends. */
export function areCopies(a: OfferedSkill, b: OfferedSkill): boolean {
  if (a === b || (a.folder && a.folder.realPath === b.folder?.realPath)) return true;
  return a.skill?.description === b.skill?.description && sameFiles(filesOf(a), filesOf(b));
}
