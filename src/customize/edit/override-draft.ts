import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type Layer, overrideFiles } from '../../config/layers.js';
import { mergeLayers } from '../../config/merge.js';
import { BmadError, ignoreWarnings, type Warn } from '../../files/errors.js';
import { parseToml } from '../../files/formats/read-toml.js';
import { isFile } from '../../files/probe.js';
import { readTextIfPresent } from '../../files/read-text.js';
import type { Table } from '../../files/values.js';
import { writeFileAtomically } from '../../files/write-file.js';
import type { SkillLocation } from '../locate-skill.js';
import { type Resolution, resolveSkill } from '../resolve-skill.js';

export type EditableLayer = 'team' | 'home' | 'user';

/** One override file as it would be after some edits, which are not saved yet. */
export interface OverrideDraft {
  location: SkillLocation;
  defaults: Layer;
  /** The layers under the one being edited, the defaults among them, and those over it. */
  below: Layer[];
  above: Layer[];
  own: Layer;
}

export function openDraft(location: SkillLocation, layer: EditableLayer, warn: Warn): OverrideDraft {
  const { layers } = resolveSkill(location, warn);
  const files = overrideFiles(location.projectRoot, location.name, location.packages);
  const rank = files.findLastIndex((one) => one.layer === layer);
  const rankOf = ({ file }: Layer) => files.findIndex((one) => one.file === file);
  const blank = { ...files[rank], text: '', table: new Map() } as Layer;
  return {
    location,
    defaults: layers[0] as Layer,
    below: layers.filter((one) => rankOf(one) < rank),
    above: layers.filter((one) => rankOf(one) > rank),
    own: layers.find((one) => rankOf(one) === rank) ?? blank,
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

/** An install writes this line for the project's own `custom/`, and knows nothing of a package's. */
function ignorePersonalFiles(folder: string): void {
  const [file, line] = [path.join(folder, '.gitignore'), '*.user.toml'];
  const text = readTextIfPresent(file, ignoreWarnings);
  if (!text?.split('\n').includes(line)) writeFileAtomically(file, `${text ? `${text.trimEnd()}\n` : ''}${line}\n`);
}

/** Saves as UTF-8, which every resolver reads, with the line endings that the file has. */
export function saveDraft(before: OverrideDraft, { own: { file, text } }: OverrideDraft): void {
  if ((readTextIfPresent(file, ignoreWarnings) ?? '') !== before.own.text) {
    const message = 'this file was changed while it was being edited here';
    throw new BmadError({
      code: 'changed-meanwhile',
      file,
      message,
      hint: 'Nothing was written. Run the command again.',
    });
  }
  if (before.own.layer === 'user' && before.own.package) ignorePersonalFiles(path.dirname(file));
  const usesCrlf = isFile(file) && /\r\0?\n/.test(readFileSync(file, 'latin1'));
  writeFileAtomically(file, usesCrlf ? text.replaceAll('\n', '\r\n') : text);
}
