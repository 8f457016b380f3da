import { statSync } from 'node:fs';
import path from 'node:path';
import { diagnose, type Warn } from '../../files/errors.js';
import { findConflict } from '../../files/find-conflict.js';
import { hasFrontMatterKey } from '../../files/formats/read-front-matter.js';
import { isInside } from '../../files/paths.js';
import { realPath } from '../../files/probe.js';
import { readText } from '../../files/read-text.js';
import { expandTokens } from '../../files/text/expand-tokens.js';
import { type Value, valueAt, valueText } from '../../files/values.js';
import { withSlashes } from '../../overrides/config/config-tokens.js';
import type { FactFinder } from '../../overrides/find-facts.js';
import { isPersonalLayer } from '../../overrides/layers/layers.js';
import { factPattern } from '../../overrides/override-facts.js';
import type { Resolution } from '../../overrides/resolve-skill.js';
import { BMAD } from '../../project/layout.js';
import { type Fact, OUTPUT_LIMIT } from './fit-output.js';

/** A larger file could not be printed even if it is UTF-16, so it is not opened. */
const MAX_FILE_BYTES = 2 * OUTPUT_LIMIT;
const MAX_FILES_PER_FACT = 50;

const asList = (value: Value | undefined): Value[] => (value === undefined ? [] : [value].flat());

/** The `persistent_facts` of the table `kind`, in order, with each file read once. */
export function loadFacts({ values, layers }: Resolution, kind: string, finder: FactFinder, warn: Warn): Fact[] {
  const key = [kind, 'persistent_facts'];
  const seen = new Set<string>();
  const isNew = (identity: string) => !seen.has(identity) && Boolean(seen.add(identity));

  function loadFile(file: string): Fact | [] {
    const listed = { path: withSlashes(file), size: statSync(file).size };
    if (listed.size > MAX_FILE_BYTES) return listed;
    try {
      const text = readText(file, warn);
      if (hasFrontMatterKey(text, 'draft_format')) {
        const hint = '`bmad doc next` says what it still needs.';
        warn({
          code: 'fact-is-draft',
          file,
          message: 'this document is still being written, so it is not loaded',
          hint,
        });
        return [];
      }
      const conflict = findConflict(text, file);
      if (conflict) warn(conflict);
      return { ...listed, text };
    } catch (error) {
      const problem = diagnose(error);
      if (problem.code === 'internal') throw error;
      if (problem.code !== 'not-text') warn(problem);
      return listed;
    }
  }

  function filesOf(fact: Value, pattern: string): string[] {
    const sources = layers.filter(({ table }) => asList(valueAt(table, key)).includes(fact));
    const { target, files, outside } = finder.find(pattern, sources.some(isPersonalLayer));
    const file = sources.at(-1)?.file;
    const isDefault = sources.every(({ layer }) => layer === 'defaults');
    if (outside) {
      const hint = 'Copy the file into the project, or move the fact to your own .user.toml override.';
      warn({ code: 'fact-outside-project', file, message: `"${fact}" reaches outside the project`, hint });
    } else if (isDefault && !files.length && isInside(path.join(finder.root, BMAD), path.resolve(target))) {
      warn({ code: 'fact-missing', file, message: `${target} is missing`, hint: '`bmad update` restores it.' });
    }
    if (files.length > MAX_FILES_PER_FACT) {
      const message = `"${fact}" matches ${files.length} files, and only the first ${MAX_FILES_PER_FACT} are given`;
      warn({ code: 'fact-too-broad', file, message, hint: 'Narrow the glob, or name an index of those files.' });
    }
    return files.slice(0, MAX_FILES_PER_FACT);
  }

  return asList(valueAt(values, key)).flatMap((fact) => {
    const pattern = factPattern(fact);
    if (pattern !== undefined) {
      return filesOf(fact, pattern)
        .filter((file) => isNew(`file:${realPath(file)}`))
        .flatMap(loadFile);
    }
    const text = expandTokens(valueText(fact), finder.lookup);
    return text.trim() && isNew(text) ? [{ text }] : [];
  });
}
