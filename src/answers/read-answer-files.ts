import { BmadError, type Warn } from '../files/errors.js';
import type { TomlFile } from '../files/formats/read-toml.js';
import { isTable, type Table, tableAt, valueAt } from '../files/values.js';
import { sectionPath } from '../overrides/config/read-config.js';
import type { LayerFile } from '../overrides/layers/layers.js';
import { isPersonalLayer, type Layer } from '../overrides/layers/layers.js';
import { mergeLayers } from '../overrides/layers/merge.js';
import { layersIn, tomlIn } from '../overrides/layers/snapshot-layers.js';
import { commitsViews } from '../project/committed-views.js';
import { IGNORE_FILE, TEAM_ANSWERS, USER_ANSWERS } from '../project/layout.js';
import { isModuleCode } from '../project/names.js';
import { locate } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';

export type Side = 'team' | 'user';

/** The two answer files, which a run changes, and the override layers above them, which it only reads. */
export class Answers {
  readonly team: Table;
  readonly user: Table;

  constructor(
    readonly teamFile: TomlFile | undefined,
    readonly userFile: TomlFile | undefined,
    readonly overrides: Layer[],
    /** Whether the modules' views go into git, so that they may show only the team's values. */
    readonly commitsViews = false,
    /** Whether they did before this run. What someone wrote into one that git ignored may be private. */
    readonly committedViews = commitsViews,
  ) {
    this.team = structuredClone(teamFile?.table ?? new Map());
    this.user = structuredClone(userFile?.table ?? new Map());
  }

  /** A module's table in one of the two files, made if it is not there. */
  section(side: Side, code: string): Table {
    return sectionPath(code).reduce((table, key) => {
      const inner = tableAt(table, [key]);
      table.set(key, inner);
      return inner;
    }, this[side]);
  }

  /** What committed files may show. */
  teamValues(): Table {
    return mergeLayers([{ table: this.team }, ...this.overrides.filter((layer) => !isPersonalLayer(layer))]);
  }

  values(): Table {
    return mergeLayers([{ table: this.team }, { table: this.user }, ...this.overrides]);
  }

  /** The keys of a module that some personal file sets. */
  personalKeys(code: string): string[] {
    const tables = [this.user, ...this.overrides.filter(isPersonalLayer).map(({ table }) => table)];
    return tables.flatMap((table) => [...tableAt(table, sectionPath(code)).keys()]);
  }

  /** Every module that has answers, whoever installed it. */
  codes(): string[] {
    return [
      ...(this.team.has('core') ? ['core'] : []),
      ...[...tableAt(this.team, ['modules']).keys()].filter(isModuleCode),
    ];
  }
}

function readAnswerFile(snapshot: Snapshot, file: string, warn: Warn): TomlFile | undefined {
  const toml = tomlIn(snapshot, file, warn);
  const modules = [...tableAt(toml?.table, ['modules']).keys()].map(sectionPath);
  for (const keys of [['core'], ['modules'], ['agents'], ...modules]) {
    const value = valueAt(toml?.table, keys);
    if (value === undefined || isTable(value)) continue;
    const name = keys.join('.');
    throw new BmadError({
      code: 'bad-config',
      file,
      message: `"${name}" is not a table`,
      hint: `Write [${name}], with its keys below.`,
    });
  }
  return toml;
}

/** `layers` are the files that may hold overrides of the configuration, lowest first. */
export function readAnswers(
  snapshot: Snapshot,
  layers: readonly LayerFile[],
  warn: Warn,
  commitViews?: boolean,
): Answers {
  const committed = commitsViews(snapshot.text(locate(snapshot.place, IGNORE_FILE), warn));
  return new Answers(
    readAnswerFile(snapshot, locate(snapshot.place, TEAM_ANSWERS), warn),
    readAnswerFile(snapshot, snapshot.personalFile(USER_ANSWERS), warn),
    layersIn(snapshot, layers, warn),
    commitViews ?? committed,
    committed,
  );
}
