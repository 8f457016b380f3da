import type { LayerFile } from '../../config/layers.js';
import { isMisplacedOverride, readSkillLayers, type SkillLayers } from '../../customize/skill/read-skill-layers.js';
import type { Overlay } from '../../customize/skill/skill-override.js';
import { hasBytes } from '../../files/content.js';
import type { Warn } from '../../files/errors.js';
import { currentNames } from '../../modules/current-names.js';
import type { Module } from '../../modules/module.js';
import { moduleCustom, userOverride } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import { comingOverrideFiles } from '../select/config-sources.js';

function layersNamed(snapshot: Snapshot, name: string, all: readonly Module[]): SkillLayers {
  const { place } = snapshot;
  const modules = place.global ? [] : all;
  const installedAt = new Map<string | undefined, string>();
  const overlays: Overlay[] = [];
  const unreadable: SkillLayers['unreadable'] = [];
  for (const { definition, files } of modules) {
    for (const [key, content] of files) {
      const inner = key.startsWith(`custom/${name}/`) ? key.slice(`custom/${name}/`.length) : undefined;
      if (key !== `custom/${name}.toml` && (inner === undefined || isMisplacedOverride(name, inner))) continue;
      const file = locate(place, moduleCustom(definition.code) + key.slice('custom'.length));
      const message = `this override comes from the module ${definition.code}, whose source cannot be reached`;
      if (!hasBytes(content))
        unreadable.push({ layer: 'module', file, problem: { code: 'override-unavailable', file, message } });
      else if (inner) overlays.push({ layer: 'module', file, path: inner, content });
      else installedAt.set(content.from, file);
    }
  }
  const files = comingOverrideFiles(place, name, modules).map(
    (one): LayerFile => (one.layer === 'user' ? { ...one, file: snapshot.personalFile(userOverride(name)) } : one),
  );
  const read = readSkillLayers(snapshot, name, files, overlays);
  // Messages name the project's copy of a module's file, not the one in the cache.
  const layers = read.layers.map((layer) => ({ ...layer, file: installedAt.get(layer.file) ?? layer.file }));
  return { ...read, layers, unreadable: [...unreadable, ...read.unreadable] };
}

/** The names that a skill had before, and that no skill has now. */
function formerNames(skill: string, modules: readonly Module[]): string[] {
  const isTarget = modules.some(({ renamed }) => renamed.some(({ to }) => to === skill));
  return isTarget ? [...currentNames(modules)].flatMap(([from, to]) => (to === skill ? from : [])) : [];
}

/** A rename moves the project's own files. Those of a module or of the home folder serve other projects too. */
const movesWithSkill = ({ layer }: LayerFile): boolean => layer === 'team' || layer === 'user';

const RANKS = ['module', 'team', 'home', 'user'];

/** The files of `old` that move, unless `own` has one in their place, with those of `own`. Lowest layer first. */
function joined<File extends LayerFile & { path?: string }>(own: File[], old: File[]): File[] {
  const isTaken = ({ layer, path }: File) => own.some((one) => one.layer === layer && one.path === path);
  const all = [...own, ...old.filter((file) => movesWithSkill(file) && !isTaken(file))];
  return all.sort((a, b) => RANKS.indexOf(a.layer) - RANKS.indexOf(b.layer));
}

/** What is written for a skill once `modules` are installed. A run that renames it moves its overrides along. */
export function comingLayers(
  snapshot: Snapshot,
  skill: string,
  modules: readonly Module[],
  names: Set<string>,
): SkillLayers | undefined {
  const former = formerNames(skill, modules).find((name) => names.has(name));
  if (former === undefined) return names.has(skill) ? layersNamed(snapshot, skill, modules) : undefined;
  const [own, old] = [layersNamed(snapshot, skill, modules), layersNamed(snapshot, former, modules)];
  return {
    layers: joined(own.layers, old.layers),
    overlays: joined(own.overlays, old.overlays),
    unreadable: [...own.unreadable, ...old.unreadable.filter(movesWithSkill)],
  };
}

/** Names each override that applied to a skill of the lock, and that this run's rename leaves behind. */
export function warnOfLeftBehind(
  snapshot: Snapshot,
  lock: Lock | undefined,
  modules: readonly Module[],
  warn: Warn,
): void {
  const locked = new Set(lock?.modules.flatMap(({ skills }) => skills));
  for (const to of new Set(modules.flatMap(({ renamed }) => renamed.map((one) => one.to)))) {
    for (const from of formerNames(to, modules).filter((name) => locked.has(name) && !locked.has(to))) {
      const { layers, overlays } = layersNamed(snapshot, from, modules);
      for (const { layer, file } of [...layers, ...overlays].filter((one) => !movesWithSkill(one))) {
        const message = `${from} is now called ${to}, so this override no longer applies to it`;
        const copy =
          layer === 'home' ? `with ${to} in place of ${from} in its path` : `into the team's override of ${to}`;
        warn({
          code: 'override-not-moved',
          file,
          message,
          hint: `To keep it, copy it ${copy}, and run \`bmad install${snapshot.place.global ? ' --global' : ''}\`.`,
        });
      }
    }
  }
}
