import type { Warn } from '../../files/errors.js';
import { parseToml, type TomlFile } from '../../files/formats/read-toml.js';
import type { Snapshot } from '../../project/snapshot.js';
import { asLayer, type Layer, type LayerFile, type LayerView, overrideFiles } from './layers.js';

export function tomlIn(snapshot: Snapshot, file: string, warn: Warn): TomlFile | undefined {
  const text = snapshot.text(file, warn);
  return text === undefined ? undefined : { file, text, table: parseToml(text, file) };
}

/** As `readLayers`, for a plan. */
export function layersIn(snapshot: Snapshot, files: readonly LayerFile[], warn: Warn): Layer[] {
  return files.flatMap((at) => asLayer(at, tomlIn(snapshot, at.file, warn)));
}

/** As `overrideFiles`, for a plan. It finds the files that `assumeFiles` has put into the snapshot too. */
export function overrideFilesIn({ place, list }: Snapshot, name: string, view: LayerView = {}): LayerFile[] {
  return overrideFiles(place.global ? undefined : place.root, name, [], { ...view, list });
}
