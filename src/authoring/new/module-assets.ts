// The module.yaml and the module-help.csv of a module that is being packaged.
import path from 'node:path';
import { parseHelpEntries } from '../../catalog/read-help-rows.js';
import { addHelpRows } from './add-help-rows.js';
import type { ModuleChanges } from './module-changes.js';
import { agreedText, readStamp, stamped } from './module-copies.js';
import * as texts from './module-texts.js';
import { hasOlderSkills, olderSkills } from './older-skills.js';
import type { Member } from './survey-module.js';

export interface Packaging extends texts.ModuleFacts {
  folder: string;
  /** The skill that registers the module, and the one that did so until now. */
  registrar: Member;
  former?: Member;
  skills: Member[];
  outerDefinition?: string;
}

export const [DEFINITION, TABLE] = ['module.yaml', 'module-help.csv'];

/** The table with a row for every skill, and the menu codes that had to be invented for that. */
export function completeTable(
  module: Pick<Packaging, 'folder' | 'code' | 'name' | 'skills'>,
  { file, text = '' }: { file: string; text?: string },
  hasOlder: boolean,
  changes: ModuleChanges,
): { text: string; invented: Map<string, string> } {
  const entries = parseHelpEntries(text, file, changes.warn);
  const older = hasOlder ? olderSkills(module, entries, changes.warn) : undefined;
  const rows = older?.rows ?? entries.map(({ row }) => row);
  const table = addHelpRows({ file, text, rows }, { ...module, skills: [...module.skills, ...(older?.skills ?? [])] });
  for (const warning of table.warnings) changes.warnings.add(warning);
  return table;
}

/** Returns the menu codes that were invented. */
export function wantAssets(module: Packaging, changes: ModuleChanges): Map<string, string> {
  const { folder, registrar, former, outerDefinition } = module;
  const assetOf = (skill: Member, name: string) => path.join(skill.folder, 'assets', name);
  const version = (file: string) => ({ file, text: changes.read(file) });
  const copy = version(assetOf(former ?? registrar, DEFINITION));
  const tableCopy = version(assetOf(former ?? registrar, TABLE));
  const last = readStamp(copy.text);
  const want = (definition: string, table: string) => {
    changes.wanted.set(assetOf(registrar, DEFINITION), definition);
    changes.wanted.set(assetOf(registrar, TABLE), table);
  };
  if (!outerDefinition) {
    const table = completeTable(module, tableCopy, false, changes);
    want(last.text ?? texts.definitionText(module), table.text);
    return table.invented;
  }
  const definition = agreedText(version(outerDefinition), { ...copy, text: last.text }, last.definition) ?? '';
  const file = path.join(folder, TABLE);
  const text = agreedText(version(file), tableCopy, last.table);
  const table = completeTable(module, { file, text }, hasOlderSkills(folder, true), changes);
  changes.wanted.set(outerDefinition, definition).set(file, table.text);
  want(stamped(definition, table.text), table.text);
  return table.invented;
}
