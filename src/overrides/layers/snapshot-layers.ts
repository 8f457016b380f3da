import type { Warn } from '../../files/errors.js';
import { parseToml, type TomlFile } from '../../files/formats/read-toml.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { Layer, LayerFile } from './layers.js';

export function tomlIn(snapshot: Snapshot, file: string, warn: Warn): TomlFile | undefined {
  const text = snapshot.text(file, warn);
  return text === undefined ? undefined : { file, text, table: parseToml(text, file) };
}

/** As `readLayers`, for a plan. */
export function layersIn(snapshot: Snapshot, files: readonly LayerFile[], warn: Warn): Layer[] {
  return files.flatMap(({ layer, file }) => {
    const toml = tomlIn(snapshot, file, warn);
    return toml ? [{ layer, ...toml }] : [];
  });
}
