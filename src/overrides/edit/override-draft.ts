import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { parseToml } from '../../files/formats/read-toml.js';
import type { Table } from '../../files/values.js';
import { userOverride } from '../../project/layout.js';
import type { Snapshot } from '../../project/snapshot.js';
import { fittedTo, type Layer, type LayerFile, overrideFiles } from '../layers/layers.js';
import { mergeLayers } from '../layers/merge.js';
import { layersIn } from '../layers/snapshot-layers.js';
import type { SkillLocation } from '../locate-skill.js';
import { emptyDefaults, type Resolution } from '../resolve-skill.js';

export type EditableLayer = 'team' | 'home' | 'user';

/** One override file as it would be after some edits, which are not saved yet. */
export interface OverrideDraft {
  location: SkillLocation;
  defaults: Layer;
  /** The layers under the one being edited, the defaults among them, and those over it. */
  below: Layer[];
  above: Layer[];
  own: Layer;
  /** The index of each item that an edit has named by its mark, which that edit may have changed. */
  marked?: Record<string, number>;
}

export function openDraft(
  snapshot: Snapshot,
  location: SkillLocation,
  layer: EditableLayer,
  warn: Warn,
): OverrideDraft {
  const { projectRoot, name, packages } = location;
  const files = overrideFiles(projectRoot, name, packages);
  const rank = files.findLastIndex((one) => one.layer === layer);
  const read = (some: LayerFile[]) => layersIn(snapshot, some, warn);
  const defaults = read([emptyDefaults(location)])[0] ?? emptyDefaults(location);
  const present = files[rank] as LayerFile;
  const own = read([present])[0] ?? { ...present, text: '', table: new Map() };
  // A linked worktree reads the main one's file until it has its own, which then starts as a copy.
  const file = layer === 'user' ? path.join(packages?.at(-1) ?? (projectRoot as string), userOverride(name)) : own.file;
  return {
    location,
    defaults,
    below: [defaults, ...fittedTo(defaults, read(files.slice(0, rank)))],
    above: fittedTo(defaults, read(files.slice(rank + 1))),
    own: { ...own, file },
  };
}

export function withText(draft: OverrideDraft, text: string): OverrideDraft {
  return { ...draft, own: { ...draft.own, text, table: parseToml(text, draft.own.file) } };
}

/** The values as far as the edited layer. Someone's personal values must never be copied into the team's file. */
export function valuesSoFar({ below, own }: OverrideDraft): Table {
  return mergeLayers([...below, own]);
}

export function resolveDraft({ location, below, own, above }: OverrideDraft): Resolution {
  const layers = [...below, own, ...above];
  return { ...location, layers, values: mergeLayers(layers) };
}
