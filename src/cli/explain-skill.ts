import { type Diagnostic, ignoreWarnings } from '../files/errors.js';
import { groupBy } from '../files/values.js';
import { appliedStates } from '../overrides/check/check-applied.js';
import { type Explained, explainLayers } from '../overrides/layers/explain.js';
import { type LayerFile, overrideFiles } from '../overrides/layers/layers.js';
import type { Resolution } from '../overrides/resolve-skill.js';
import { readSkillLayers } from '../overrides/skill/read-skill-layers.js';
import { isEntryOf, type OverrideItem } from '../overrides/skill/skill-override.js';
import { recordsIn } from '../project/records.js';
import { takeSnapshot } from '../project/snapshot.js';
import { globalPlace, projectPlace } from '../targets/places.js';

export interface SkillExplanation {
  layers: LayerFile[];
  entries: Explained[];
  /** What of it is not in the installed copies. */
  warnings: Diagnostic[];
}

function isWrittenAs(item: OverrideItem, { file, line, path: [table, kind], value }: Explained): boolean {
  if (table !== 'skill' || item.file !== file) return false;
  if (item.kind === 'overlay') return true;
  return (
    kind === item.kind && (kind === 'front_matter' || kind === 'local' ? item.line === line : isEntryOf(item, value))
  );
}

/** Each value of a skill's layers, and each overlay under the key `skill.files`. */
export function explainSkill({ name, projectRoot, layers }: Resolution): SkillExplanation {
  const snapshot = takeSnapshot(projectRoot ? projectPlace(projectRoot) : globalPlace());
  const { overlays } = readSkillLayers(snapshot, name, overrideFiles(projectRoot, name));
  const files = [...groupBy(overlays, (overlay) => overlay.path).values()].map((rivals, index): Explained => {
    const origins = rivals.map(({ layer, file, path }) => ({ value: path, layer, file, line: 1 }));
    return { ...(origins.pop() as (typeof origins)[number]), path: ['skill', 'files', index], replaced: origins };
  });
  const [state] = projectRoot ? appliedStates(snapshot, recordsIn(snapshot, ignoreWarnings), [name]) : [];
  const missing = [...(state?.missing ?? [])];
  const withOutcome = (entry: Explained): Explained => ({
    ...entry,
    notApplied: missing.find(([item]) => isWrittenAs(item, entry))?.[1],
  });
  return {
    // A skill without a customize.toml has defaults with no text.
    layers: [...layers.filter(({ layer, text }) => text || layer !== 'defaults'), ...overlays],
    entries: [...explainLayers(layers), ...files].map(withOutcome),
    warnings: state?.findings ?? [],
  };
}
