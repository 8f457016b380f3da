import path from 'node:path';
import { contentOf } from '../../files/content.js';
import { BmadError, type Diagnostic, ignoreWarnings } from '../../files/errors.js';
import { refuseConflict } from '../../files/find-conflict.js';
import { isContainedPath } from '../../files/paths.js';
import type { Snapshot } from '../../project/snapshot.js';
import { isPersonalLayer, type Layer, type LayerFile } from '../layers/layers.js';
import { layersIn } from '../layers/snapshot-layers.js';
import { type Overlay, type OverrideItem, overrideItems } from './skill-override.js';

/** All that is written for one skill, lowest layer first. */
export interface SkillLayers {
  layers: Layer[];
  overlays: Overlay[];
  /** Files that may hold rules and cannot be read. */
  unreadable: (LayerFile & { problem: Diagnostic })[];
}

/** What editors, file managers and Python leave behind. */
export const LITTER =
  /(^|\/)(\.DS_Store|Thumbs\.db|desktop\.ini|\.gitkeep|\.#[^/]*|__pycache__\/.*|node_modules\/.*|\.git(\/.*)?)$|(~|\.sw[a-p]|\.pyc|\.orig|\.rej)$/;

/** Files that someone meant as an override and put in the wrong folder. `doctor` says where they belong. */
export const isMisplacedOverride = (skill: string, name: string): boolean =>
  ['customize.toml', `${skill}.toml`, `${skill}.user.toml`].includes(name);

/** A layer's overlays are in the folder that has the name of its file: `check/` for `check.toml`. */
export function overlayFolders({ layer, file, sharedWith }: LayerFile): string[] {
  if (sharedWith) return [];
  const folder = file.replace(/\.toml$/, '');
  // All that is in the home folder is personal, so the plain name will do there too.
  return layer === 'home' ? [folder.replace(/\.user$/, ''), folder] : [folder];
}

function readOverlays(snapshot: Snapshot, skill: string, layer: LayerFile, read: SkillLayers): void {
  for (const folder of overlayFolders(layer)) {
    for (const name of snapshot.filesBelow(folder)) {
      if (LITTER.test(name) || isMisplacedOverride(skill, name) || (layer.layer === 'user' && name === '.gitignore'))
        continue;
      const file = path.join(folder, name);
      // A link may have come with a clone, and would copy any file of this machine into a skill that is committed.
      const isLinked = !isPersonalLayer(layer) && [folder, file].some((one) => snapshot.look(one)?.isLink);
      attempt(read, { layer: layer.layer, file }, () => {
        if (isLinked || !isContainedPath(name)) {
          const message = `an overlay must be a plain file with a name that every system can hold${isLinked ? ', not a link' : ''}`;
          throw new BmadError({ code: 'bad-overlay', file, message, hint: 'Put a copy of the file in its place.' });
        }
        const bytes = snapshot.bytes(file);
        refuseConflict(bytes?.toString('latin1'), file);
        if (bytes)
          read.overlays.push({
            layer: layer.layer,
            file,
            path: name,
            content: contentOf(bytes, snapshot.isExecutable(file)),
          });
      });
    }
  }
}

function attempt(read: SkillLayers, at: LayerFile, work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    read.unreadable.push({ ...at, problem: error.diagnostic });
  }
}

/** The first word of a line: `skill` in `[[skill.replace]]` and in `"skill".append = []`. */
const firstWord = (line: string): string | undefined => /[\w-]+|#/.exec(line)?.[0];

/** Whether a file that does not parse has a line that starts with `skill`. One that is not even text may have. */
function mayHoldRules(snapshot: Snapshot, file: string): boolean {
  try {
    const lines = snapshot.text(file, ignoreWarnings)?.split('\n') ?? [];
    return lines.some((line) => firstWord(line) === 'skill');
  } catch (error) {
    if (error instanceof BmadError) return true;
    throw error;
  }
}

/** A broken file that has no `[skill]` table has no say in what is installed, and must not stop an update. */
function readLayer(snapshot: Snapshot, layer: LayerFile, read: SkillLayers): void {
  try {
    read.layers.push(...layersIn(snapshot, [layer], ignoreWarnings).filter(({ table }) => table.has('skill')));
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    if (mayHoldRules(snapshot, layer.file)) read.unreadable.push({ ...layer, problem: error.diagnostic });
  }
}

/** `moduleOverlays` are those that the modules are about to bring, in place of the ones on disk. */
export function readSkillLayers(
  snapshot: Snapshot,
  skill: string,
  files: readonly LayerFile[],
  moduleOverlays?: Overlay[],
): SkillLayers {
  const read: SkillLayers = { layers: [], overlays: [...(moduleOverlays ?? [])], unreadable: [] };
  for (const layer of files) {
    readLayer(snapshot, layer, read);
    if (layer.layer !== 'module' || !moduleOverlays) readOverlays(snapshot, skill, layer, read);
  }
  return read;
}

/** The items of the layers that `takes` picks. */
export function itemsOf(
  { layers, overlays }: SkillLayers,
  takes: (layer: LayerFile) => boolean = () => true,
): OverrideItem[] {
  return overrideItems(layers.filter(takes), overlays.filter(takes));
}
