import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BmadError, UsageError } from '../../files/errors.js';
import { windowsNameProblem } from '../../files/paths.js';
import { isFolder, listFolder, lstatIfPresent } from '../../files/probe.js';
import { moveTree, removeJunk } from '../../files/trees.js';
import { expandHome } from '../../files/user-folders.js';
import { removeIfEmpty } from '../../files/write-file.js';
import type { Files } from '../../modules/module.js';
import { isPlainSkillName, slug } from '../../project/names.js';

/** The folder for a new skill, once it is certain that the name is valid and that nothing is there. */
export function freeSkillFolder(name: string, parent = '.'): string {
  const problem = isPlainSkillName(name) ? windowsNameProblem(name) : `"${name}" is not a valid skill name`;
  if (problem) {
    const likely = slug(name, 64);
    const hint = `Use 1 to 64 lower-case letters, digits and single hyphens${likely && likely !== name ? `, such as ${likely}` : ''}. --out names the parent folder.`;
    throw new UsageError({ code: 'skill-name', message: problem, hint });
  }
  const folder = path.resolve(expandHome(parent), name);
  if (!lstatIfPresent(folder) || (isFolder(folder) && !listFolder(folder).length)) return folder;
  const hint = 'Choose another name or --out folder, or move it away.';
  throw new BmadError({ code: 'already-exists', file: folder, message: 'this exists, and is never overwritten', hint });
}

/** The skill appears whole or not at all. Returns the paths of its files. */
export function writeSkillFolder(folder: string, files: Files): string[] {
  mkdirSync(path.dirname(folder), { recursive: true });
  const staging = mkdtempSync(path.join(path.dirname(folder), '.bmad-new-'));
  try {
    for (const [name, { text, from }] of files) {
      const file = path.join(staging, 'skill', name);
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, text ?? readFileSync(from as string));
    }
    removeIfEmpty(folder);
    moveTree(path.join(staging, 'skill'), folder);
  } finally {
    removeJunk(staging);
  }
  return [...files.keys()].map((name) => path.join(folder, name));
}

/** The description that was given, which clients would refuse if it were empty or too long. */
export function checkedDescription(description: string | undefined): string | undefined {
  if (description === undefined || (description.trim() && [...description].length <= 1024)) return description?.trim();
  const hint = 'Say in a sentence or two what the skill does and when to use it.';
  throw new UsageError({ code: 'description-length', message: 'a description has 1 to 1,024 characters', hint });
}

/** What a `new` command did. Its keys are those of `--json`. */
export interface Creation {
  status: 'created' | 'updated' | 'unchanged';
  path: string;
  files_created: string[];
  /** Each value that was guessed, because no flag or file gave it. */
  inferred: Record<string, string>;
  warnings: string[];
}

/** Picks the given value or the guess, and keeps a record of the guesses. */
export function guesser(): {
  inferred: Creation['inferred'];
  pick(key: string, given: string | undefined, guess: string): string;
} {
  const inferred: Creation['inferred'] = {};
  return {
    inferred,
    pick(key, given, guess) {
      if (given) return given;
      inferred[key] = guess;
      return guess;
    },
  };
}
