import { hasBytes } from '../../../files/content.js';
import type { Warn } from '../../../files/errors.js';
import { isInside } from '../../../files/paths.js';
import { currentNames, isNameInUse } from '../../../modules/current-names.js';
import type { Module, Skill } from '../../../modules/module.js';
import { type LayerFile, rankOf } from '../../../overrides/layers/layers.js';
import { isMisplacedOverride, readSkillLayers, type SkillLayers } from '../../../overrides/skill/read-skill-layers.js';
import { renamedOverlay } from '../../../overrides/skill/rename-overlay.js';
import type { Overlay } from '../../../overrides/skill/skill-override.js';
import { SKILL_FILE } from '../../../overrides/skill/skill-table.js';
import { CUSTOM, moduleCustom, userOverride } from '../../../project/layout.js';
import type { Lock } from '../../../project/lock/lock.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';
import { comingOverrideFiles, sharedKeys } from '../../start/installed/config-sources.js';
import { mayBeOverridden } from './find-customized.js';

function layersNamed(snapshot: Snapshot, name: string, all: readonly Module[]): SkillLayers {
  const { place } = snapshot;
  const modules = place.global ? [] : all;
  const installedAt = new Map<string | undefined, string>();
  const overlays: Overlay[] = [];
  const unreadable: SkillLayers['unreadable'] = [];
  for (const { definition, files } of modules) {
    const tomlKeys = [...sharedKeys(files), `custom/${name}.toml`];
    for (const [key, content] of files) {
      const inner = key.startsWith(`custom/${name}/`) ? key.slice(`custom/${name}/`.length) : undefined;
      if (!tomlKeys.includes(key) && (inner === undefined || isMisplacedOverride(name, inner))) continue;
      const file = locate(place, moduleCustom(definition.code) + key.slice('custom'.length));
      const message = `this override comes from the module ${definition.code}, whose source cannot be reached`;
      if (!hasBytes(content))
        unreadable.push({ layer: 'module', file, problem: { code: 'override-unavailable', file, message } });
      else if (inner) overlays.push({ layer: 'module', file, path: inner, content });
      else installedAt.set(content.from, file);
    }
  }
  const isNamed = (skill: Skill) => skill.name === name;
  const owner = all.find(({ skills }) => skills.some(isNamed));
  const hasNoText = owner?.skills.find(isNamed)?.files.has(SKILL_FILE) === false;
  const view = { list: snapshot.list, module: owner?.definition.code, hasNoText };
  const files = comingOverrideFiles(place, name, modules, view).map(
    (one): LayerFile =>
      one.layer === 'user' && !one.sharedWith ? { ...one, file: snapshot.personalFile(userOverride(name)) } : one,
  );
  const read = readSkillLayers(snapshot, name, files, overlays);
  // Messages name the project's copy of a module's file, not the one in the cache.
  const layers = read.layers.map((layer) => ({ ...layer, file: installedAt.get(layer.file) ?? layer.file }));
  return { ...read, layers, unreadable: [...unreadable, ...read.unreadable] };
}

/** A rename moves the project's own files. Those of the other layers serve other projects too. */
const MOVING_LAYERS = ['team', 'user'] as const;
const movesWithSkill = ({ layer }: LayerFile): boolean => MOVING_LAYERS.some((moving) => moving === layer);

/** The files of `own`, and those that `come` unless `own` has one in their place. Lowest layer first. */
function joined<File extends LayerFile & { path?: string }>(own: File[], come: File[]): File[] {
  const isTaken = ({ layer, path }: File) =>
    own.some((one) => !one.sharedWith && one.layer === layer && one.path === path);
  const all = [...own, ...come.filter((file) => !isTaken(file))];
  return all.sort((a, b) => rankOf(a) - rankOf(b));
}

function only({ layers, overlays, unreadable }: SkillLayers, test: (file: LayerFile) => boolean): SkillLayers {
  return { layers: layers.filter(test), overlays: overlays.filter(test), unreadable: unreadable.filter(test) };
}

/** What is written for a skill once `modules` are installed. A run that renames it moves its overrides along. */
export function comingLayers(
  snapshot: Snapshot,
  skill: string,
  modules: readonly Module[],
  names: Set<string>,
): SkillLayers | undefined {
  const isInRename = modules.some(({ renamed }) => renamed.some(({ from, to }) => from === skill || to === skill));
  const moves = (isInRename ? MOVING_LAYERS : []).flatMap((layer) =>
    [...currentNames(modules, layer)].map(([from, to]) => ({ layer, from, to })),
  );
  const arriving = moves.filter(({ from, to }) => to === skill && names.has(from));
  if (!arriving.length && !mayBeOverridden(names, skill)) return undefined;
  // A linked worktree may read personal files of the main one, which only a run there moves.
  const isOwn = ({ file, sharedWith }: LayerFile) => !sharedWith && isInside(locate(snapshot.place, CUSTOM), file);
  const stays = (file: LayerFile) =>
    !isOwn(file) || !moves.some(({ layer, from }) => from === skill && layer === file.layer);
  return arriving.reduce(
    (sum, { layer, from }) => {
      const old = only(layersNamed(snapshot, from, modules), (file) => file.layer === layer && isOwn(file));
      const own = only(
        sum,
        (file) => file.layer !== layer || isOwn(file) || Boolean(file.sharedWith) || !old.layers.length,
      );
      return {
        layers: joined(own.layers, old.layers),
        overlays: joined(
          own.overlays,
          old.overlays.map((one) => ({ ...one, content: renamedOverlay(one.path, one.content, skill) })),
        ),
        unreadable: [...own.unreadable, ...old.unreadable],
      };
    },
    only(layersNamed(snapshot, skill, modules), stays),
  );
}

/** Names each override that applied to an installed skill, and that a rename leaves behind. */
export function warnOfLeftBehind(
  snapshot: Snapshot,
  lock: Lock | undefined,
  modules: readonly Module[],
  warn: Warn,
): void {
  const locked = new Set(lock?.modules.flatMap(({ skills }) => skills));
  const byAuthors = currentNames(modules);
  const forTeam = currentNames(modules, 'team');
  for (const [from, to] of currentNames(modules, 'user')) {
    if (byAuthors.get(from) === to && (!locked.has(from) || locked.has(to))) continue;
    // Whoever renamed the skill was told of a module's override.
    const isNews = (file: LayerFile) =>
      !file.sharedWith && !movesWithSkill(file) && (file.layer === 'home' || forTeam.has(from));
    const { layers, overlays } = only(layersNamed(snapshot, from, modules), isNews);
    for (const { layer, file } of [...layers, ...overlays]) {
      const instead = isNameInUse(modules, from) ? ', but to another skill' : '';
      const message = `${from} is now called ${to}, so this override no longer applies to it${instead}`;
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
