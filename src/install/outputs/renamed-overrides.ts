import type { Wanted } from '../../change/wanted.js';
import { contentOf } from '../../files/content.js';
import { BmadError } from '../../files/errors.js';
import { currentNames, isNameInUse } from '../../modules/current-names.js';
import type { Module } from '../../modules/module.js';
import { renamedOverlay } from '../../overrides/skill/rename-overlay.js';
import { teamOverride, userOverride } from '../../project/layout.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { Output, OutputInput, Produced } from './output.js';

interface OverrideMove {
  from: string;
  to: string;
  oldName: string;
  newName: string;
  file: string;
  bytes: Buffer;
}

/** Each override file and overlay of a renamed skill that is there. */
function listMoves(snapshot: Snapshot, modules: readonly Module[], layers: ('team' | 'user')[]): OverrideMove[] {
  return layers.flatMap((layer) =>
    [...currentNames(modules, layer)].flatMap(([from, to]) => {
      // An author's old name can be any text.
      if (!/^[\p{L}\p{M}\p{N}_-]+$/u.test(from)) return [];
      const nameOf = layer === 'team' ? teamOverride : userOverride;
      const stemOf = (skill: string) => nameOf(skill).replace(/\.toml$/, '');
      const overlays = snapshot.filesBelow(locate(snapshot.place, stemOf(from)));
      return ['.toml', ...overlays.map((name) => `/${name}`)].flatMap((ending) => {
        const [oldName, newName] = [stemOf(from) + ending, stemOf(to) + ending];
        const file = locate(snapshot.place, oldName);
        const bytes = snapshot.bytes(file);
        return bytes ? { from, to, oldName, newName, file, bytes } : [];
      });
    }),
  );
}

/** Moves the overrides of each renamed skill to its new name, and says so. */
export function renamedOverrides(
  { start: { snapshot }, intent, gathered: { modules } }: OutputInput,
  earlier: Produced,
): Output {
  const wanted: Wanted = new Map();
  const moves = snapshot.place.global ? [] : listMoves(snapshot, modules, intent.beside ? ['user'] : ['team', 'user']);
  const leaving = new Set(moves.map(({ oldName }) => oldName));
  const arrived = new Set<string>();
  const isFree = (name: string) =>
    !arrived.has(name) &&
    (leaving.has(name) || !(earlier.wanted.has(name) || snapshot.look(locate(snapshot.place, name))));
  const notes = moves.map(({ from, to, oldName, newName, file, bytes }) => {
    const cause = `${from} is now called ${to}`;
    if (!isFree(newName) || snapshot.look(file)?.isLink) {
      const problem = { code: 'override-not-moved', file, hint: `Merge it into ${newName} by hand.` };
      if (!isNameInUse(modules, from)) return { ...problem, message: `${cause}, so this override is not read` };
      throw new BmadError({
        ...problem,
        message: `${cause}, and this override cannot move along, so it would apply to another skill`,
        hint: `Nothing was changed. ${snapshot.look(file)?.isLink ? 'Put a copy in place of this link' : `Move ${newName} out of its way`}, and run again.`,
      });
    }
    arrived.add(newName);
    const content = renamedOverlay(
      oldName.split('/').slice(3).join('/'),
      contentOf(bytes, snapshot.isExecutable(file)),
      to,
    );
    wanted.set(newName, { kind: 'merged', content: { ...content, verbatim: true } });
    if (!arrived.has(oldName)) wanted.set(oldName, { kind: 'merged' });
    return { code: 'override-moved', message: `${cause}, so ${oldName} becomes ${newName}` };
  });
  return { other: wanted, notes };
}
