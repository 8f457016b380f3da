import path from 'node:path';
import { BmadError, type Warn } from '../files/errors.js';
import { isFile } from '../files/probe.js';
import { readText } from '../files/read-text.js';
import type { Table } from '../files/values.js';
import { allConfig, configLookup } from '../overrides/config/config-tokens.js';
import { CATALOG, LOCK, SHARED_HELP } from '../project/layout.js';
import { type Evidence, findEvidence, outputFolders } from './find-evidence.js';
import type { HelpRow } from './help-row.js';
import { parseHelpEntries } from './read-help-rows.js';
import { rowsOfSkillsAlone } from './skills-alone.js';

const CATALOGS = [CATALOG, SHARED_HELP];

export interface Catalog {
  /** Relative to the project. */
  file: string;
  rows: HelpRow[];
}

export function readCatalog(root: string, warn: Warn): Catalog {
  const present = CATALOGS.filter((name) => isFile(path.join(root, name)));
  const [main, shared] = present.map((name) => {
    const file = path.join(root, name);
    return parseHelpEntries(readText(file, warn), file, warn).map(({ row }) => row);
  });
  const alone = main ? undefined : rowsOfSkillsAlone(root, warn);
  if (alone) return { file: LOCK, rows: alone };
  if (!main || !present[0]) {
    throw new BmadError({
      code: 'no-catalog',
      message: `this project has neither ${CATALOGS.join(' nor ')}`,
      hint: '`bmad update` rebuilds them.',
    });
  }
  // A module that registers itself writes only the shared table, and the catalog follows at the next update.
  const listed = new Set(main.map(({ module }) => module));
  const skills = new Set(main.map(({ skill }) => skill));
  const added = (shared ?? []).filter(({ module, skill }) => !listed.has(module) && !skills.has(skill));
  return { file: present[0], rows: [...main, ...added] };
}

/** Judges a catalog's rows by the files on disk. `config` is the whole merged configuration. */
export function evidenceReader(root: string, rows: readonly HelpRow[], config: Table): (row: HelpRow) => Evidence {
  const foldersOf = (row: HelpRow) => outputFolders(row, root, configLookup(root, allConfig(config, row.module)));
  const allFolders = [...new Set(rows.flatMap(foldersOf))];
  const twinsOf = ({ skill, outputs, module }: HelpRow) =>
    rows
      .filter((row) => row.outputs === outputs && row.module === module && row.skill !== skill)
      .map((row) => row.skill);
  return (row) => findEvidence(row, foldersOf(row), root, { allFolders, twins: twinsOf(row) });
}
