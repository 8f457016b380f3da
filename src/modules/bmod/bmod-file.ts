import { BmadError, type Warn } from '../../files/errors.js';
import { readTomlIfPresent } from '../../files/formats/read-toml.js';
import { isRecord, toPlain } from '../../files/values.js';
import type { Requirement } from '../module.js';
import type { SourceFolder } from '../source-folder.js';

export type Data = Record<string, unknown>;

export const BMOD_FILE = 'bmod.toml';

/** The module of BMAD-METHOD 7 that has the skills and scripts which all its other modules count on. */
export const CORE_TOOLS = 'core-tools';

export function readData(folder: SourceFolder, name: string, warn: Warn): Data {
  const file = folder.file(name);
  return toPlain((file && readTomlIfPresent(file, warn)?.table) || new Map()) as Data;
}

export const listOf = (data: unknown): unknown[] => (Array.isArray(data) ? data : []);
export const tablesOf = (data: unknown): Data[] => listOf(data).filter(isRecord);
const textOf = (data: unknown): string | undefined => (typeof data === 'string' && data ? data : undefined);

/** A plain name is a skill of `ownSource`. */
export function readRequirements(list: unknown, ownSource: unknown, file: string): Requirement[] {
  return listOf(list).map((item) => {
    const data = isRecord(item) ? item : { skill: item };
    const skill = textOf(data.skill);
    if (skill) return { skill, version: textOf(data.version), source: textOf(data.source ?? ownSource) };
    const hint = 'Write "NAME", or { skill = "NAME", source = "github:OWNER/REPO" }.';
    throw new BmadError({ code: 'bad-module', file, message: 'an item of required_skills names no skill', hint });
  });
}
