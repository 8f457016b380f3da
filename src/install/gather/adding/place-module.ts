import path from 'node:path';
import { BmadError } from '../../../files/errors.js';
import { statIfPresent } from '../../../files/probe.js';
import type { OfferedSkill } from '../../../modules/collections/offered-skill.js';
import type { OfferedModule } from '../../../modules/find-modules.js';
import { deriveCode, isModuleCode, slug } from '../../../project/names.js';
import { baseIn, findPart } from '../../../sources/find-module.js';
import type { OpenSource } from '../../../sources/open-source.js';
import type { Source } from '../../../sources/source.js';
import { isReservedCode } from '../core-rules.js';
import { withParts } from '../plugins/choose-whole.js';
import type { ModulePart, Selection } from '../selection.js';
import { offeredPart, offerOf } from '../selection.js';

export const comesFrom = ({ source }: ModulePart, from: OpenSource): boolean =>
  source?.identity === from.source.identity;

/** A source that has moved, or was never known, gives way to a new one instead of being extended by it. */
const isLost = ({ source }: ModulePart): boolean =>
  !source || (source.localPath !== undefined && !statIfPresent(source.localPath));

/** An entry of the project file takes no module from another entry, and a dependency none from any. */
function mayReplace(other: ModulePart, part: ModulePart): boolean {
  if (part.isSpare) return other.isSpare === true;
  return !part.picks?.rewritten || other.entry === undefined || other.entry === part.entry;
}

/** Whether the module of another source gives way to this one of the same name. */
const givesWay = (other: ModulePart, part: ModulePart): boolean =>
  isLost(other) || (other.isSpare === true && (part.isSpare === true || part.picks?.rewritten !== undefined));

/** What a command adds to a module stays in that module's entry. */
function withClaim(part: ModulePart, previous: ModulePart | undefined): ModulePart {
  return part.entry || part.isSpare || previous?.isSpare ? part : { ...part, entry: previous?.entry };
}

/** `asked` are the skills that this run picks. Without them, the module comes whole. */
function withPicks(placed: ModulePart, earlier: ModulePart | undefined, asked: OfferedSkill[] | undefined): ModulePart {
  const part = withClaim(placed, earlier);
  if (!asked) return part;
  // An entry says all that it wants, and so do the dependencies of a run between them.
  const startsOver = part.picks?.rewritten || (part.isSpare && !earlier?.asked);
  const previous = startsOver ? undefined : earlier;
  const picks = part.picks ?? previous?.picks;
  return { ...part, picks, asked: [...(previous?.asked ?? []), ...asked], only: previous ? previous.only : [] };
}

/** Names that many repositories have, and that say nothing of one. */
const COMMON_NAME = /^((agent|ai|claude|claude-code|codex)-)?(skills|agents|plugins)$/;

/** The code for skills that declare none. A name that is common or taken gets its owner's before it. */
export function codeFor(wish: string, source: Source, isTaken: (code: string) => boolean): string {
  const owner = source.owner ?? (source.localPath && path.basename(path.dirname(source.localPath)));
  const needsOwner = isTaken(wish) || (COMMON_NAME.test(wish) && source.owner !== undefined);
  const prefix = needsOwner && owner ? slug(owner, 20) : '';
  const codes = prefix ? [`${prefix}-${wish}`, prefix] : [];
  return codes.find((code) => isModuleCode(code) && !isTaken(code)) ?? deriveCode(wish, isTaken);
}

/** A baseline's modules keep the codes that its shared overrides know them by. */
function codeInBaseline({ picks, derived, followsBaseline }: ModulePart): string | undefined {
  const pins = (followsBaseline && picks?.rewritten?.pins.filter((pin) => pin.derived)) || [];
  const [only, other] = pins;
  return (pins.find((pin) => pin.derived === derived) ?? (other ? undefined : only))?.name;
}

function placeDerived(selection: Selection, part: ModulePart, asked?: OfferedSkill[]): string {
  const { from, found } = offerOf(part);
  const wish = part.derived as string;
  const all = [...selection.values()].filter(({ base }) => base.derived && mayReplace(base, part));
  all.sort((a, b) => Number(b.base.entry === part.entry) - Number(a.base.entry === part.entry));
  const isSameListing = ({ listing }: ModulePart) =>
    listing !== undefined &&
    listing.plugin === part.listing?.plugin &&
    listing.marketplace === part.listing.marketplace;
  const previous =
    all.find(
      ({ base }) => isSameListing(base) || (base.derived === wish && (comesFrom(base, from) || givesWay(base, part))),
    ) ?? all.find(({ code, base }) => !base.offer && comesFrom(base, from) && findPart(from, code, base) === found);
  const isTaken = (code: string) => selection.has(code) || isReservedCode(code);
  const given = codeInBaseline(part);
  const code = previous?.code ?? (given && !isTaken(given) ? given : codeFor(wish, from.source, isTaken));
  selection.set(code, {
    code,
    base: withParts(withPicks(part, previous?.base, asked), previous?.base),
    extensions: [],
  });
  return code;
}

/** Puts a module of a source into the selection: as a new one, in place of an installed one, or as its extension. */
export function placeModule(
  selection: Selection,
  from: OpenSource,
  found: OfferedModule,
  { asked, ...facts }: Pick<ModulePart, 'asked' | 'picks' | 'listing' | 'isSpare'> = {},
): string {
  const { name: entry, followsBaseline } = (!facts.isSpare && facts.picks?.rewritten) || {};
  const part = { ...offeredPart(from, found), entry, followsBaseline, ...facts };
  if (part.derived) return placeDerived(selection, part, asked);
  const { code } = found.definition;
  const ownBase = found.extension && !selection.has(code) ? baseIn(from, code) : undefined;
  if (ownBase) placeModule(selection, from, ownBase, { picks: facts.picks });
  const present = selection.get(code);
  const replaces =
    present &&
    !found.extension &&
    mayReplace(present.base, part) &&
    (from.isDistribution || comesFrom(present.base, from) || givesWay(present.base, part));
  if (!present || replaces) {
    const extensions = present?.extensions ?? [];
    selection.set(code, { code, base: withPicks(part, present?.base, asked), extensions });
    return code;
  }
  if (present.base.derived) {
    throw new BmadError({
      code: 'code-taken',
      message: `${from.label} declares the code "${code}", which the skills of another source were given`,
      hint: `Run \`bmad remove ${code}\`, add this source, and then add the other again: it gets a new code.`,
    });
  }
  const isSame = (other: ModulePart) =>
    found.extension ? other.extension === found.extension : comesFrom(other, from) && mayReplace(other, part);
  const previous = present.extensions.find(isSame);
  const isTaken = (name: string) => name === code || present.extensions.some(({ extension }) => extension === name);
  const extension = found.extension ?? previous?.extension ?? deriveCode(from.source.name, isTaken);
  const placed = withPicks({ ...part, extension }, previous, asked);
  const extensions = previous
    ? present.extensions.map((other) => (other === previous ? placed : other))
    : [...present.extensions, placed];
  // An empty folder must get the base too, so it needs an entry from now on.
  const base = entry ? present.base : { ...present.base, isSpare: false };
  selection.set(code, { code, base, extensions });
  return code;
}
