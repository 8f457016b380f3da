// The draft of a file in `_shared/`, for `bmad customize 'PATTERN'`.
import path from 'node:path';
import { ignoreWarnings, type Warn } from '../../files/errors.js';
import { formatTomlValue } from '../../files/formats/edit-toml.js';
import { parseToml } from '../../files/formats/read-toml.js';
import { listInstalledSkills, moduleOfSkill, recordedSkills } from '../../project/installed-skills.js';
import { CUSTOM, homeCustom, SHARED_OVERRIDES } from '../../project/layout.js';
import type { Snapshot } from '../../project/snapshot.js';
import { type Layer, readLayers, sharedFiles } from '../layers/layers.js';
import { mergeLayers } from '../layers/merge.js';
import { APPLIES_TO, appliesTo, patternsOf } from '../layers/shared-overrides.js';
import { layersIn } from '../layers/snapshot-layers.js';
import type { SkillLocation } from '../locate-skill.js';
import { emptyDefaults } from '../resolve-skill.js';
import type { EditableLayer, OverrideDraft } from './override-draft.js';

/** The patterns in what was typed for a skill, such as `*,!bmad-help`. Nothing for a name, `PLUGIN:NAME` or a path. */
export function typedPatterns(typed: string): string[] | undefined {
  if (!/[*,!]/.test(typed) || /[\\/]/.test(typed)) return undefined;
  return typed.split(',').flatMap((pattern) => pattern.trim() || []);
}

/** The installed skills that the patterns name. */
export function skillsMatching(root: string | undefined, patterns: readonly string[]): string[] {
  const names = new Set([...listInstalledSkills(root).keys(), ...(root ? recordedSkills(root) : [])]);
  return [...names].filter((name) => appliesTo(patterns, { name, module: () => moduleOfSkill(root, name) }));
}

/** The defaults of all those skills as one, which gives typed values their type and their table. */
function joinedDefaults(location: SkillLocation, patterns: readonly string[]): Layer {
  const installed = listInstalledSkills(location.projectRoot);
  const files = skillsMatching(location.projectRoot, patterns)
    .flatMap((name) => installed.get(name) ?? [])
    .map(emptyDefaults);
  const layers = readLayers(files, ignoreWarnings);
  const table = new Map([...mergeLayers(layers)].filter(([key]) => key === 'agent' || key === 'workflow'));
  return { ...emptyDefaults(location), text: [...table.keys()].join(), table };
}

/** `all.toml` for `*`, and `superpowers.toml` for `superpowers:*`. */
function newFile(folder: string, taken: string[], patterns: readonly string[], ending: string): string {
  const words = patterns.map((pattern) => pattern.replace(/^!/, 'but-').replace(/^\*$/, 'all')).join('-');
  const stem = (words.toLowerCase().match(/[a-z\d]+/g) ?? ['all']).slice(0, 6).join('-');
  let name = stem + ending;
  for (let n = 2; taken.includes(name); n++) name = `${stem}-${n}${ending}`;
  return path.join(folder, name);
}

/** The layer's file that has just these patterns, or else a new one. */
export function openSharedDraft(
  snapshot: Snapshot,
  location: SkillLocation,
  patterns: readonly string[],
  layer: EditableLayer,
  warn: Warn,
): OverrideDraft {
  const { projectRoot, name } = location;
  const folder = path.join(
    layer === 'home' ? homeCustom() : path.join(projectRoot as string, CUSTOM),
    SHARED_OVERRIDES,
  );
  const files = sharedFiles(projectRoot, [], snapshot.list).filter((file) => file.layer === layer);
  const key = (all: readonly string[]) => all.toSorted().join();
  const present = layersIn(snapshot, files, warn).find(({ table }) => key(patternsOf(table)) === key(patterns));
  // A linked worktree reads the main one's file until it has its own, which then starts as a copy.
  const file = present
    ? path.join(folder, path.basename(present.file))
    : newFile(
        folder,
        files.map((one) => path.basename(one.file)),
        patterns,
        layer === 'team' ? '.toml' : '.user.toml',
      );
  const text = present?.text ?? `${APPLIES_TO} = ${formatTomlValue([...patterns])}\n`;
  const own = { layer, file, text, table: parseToml(text, file), sharedWith: { name, module: () => undefined } };
  const defaults = joinedDefaults(location, patterns);
  return { location, defaults, below: [defaults], above: [], own };
}
