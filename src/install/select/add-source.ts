import path from 'node:path';
import { BmadError, UsageError, type Warn } from '../../files/errors.js';
import { suggest } from '../../files/nearest.js';
import { ancestors, isInside } from '../../files/paths.js';
import { realPath, statIfPresent } from '../../files/probe.js';
import { askGit } from '../../files/run-git.js';
import type { OfferedModule } from '../../modules/find-modules.js';
import { deriveCode } from '../../project/names.js';
import type { OpenSource } from '../../sources/open-source.js';
import { SHORT_CODES } from '../../sources/short-codes.js';
import type { Request } from './request.js';
import { baseIn, type ModulePart, namesOf, offeredPart, partsOf, type Selection } from './selection.js';
import type { SourcePool } from './source-pool.js';

const comesFrom = ({ source }: ModulePart, from: OpenSource): boolean => source?.identity === from.source.identity;

/** A source that has moved, or was never known, gives way to a new one instead of being extended by it. */
const isLost = ({ source }: ModulePart): boolean =>
  !source || (source.localPath !== undefined && !statIfPresent(source.localPath));

function withPickedSkills(
  part: ModulePart,
  previous: ModulePart | undefined,
  picked: string[] | undefined,
): ModulePart {
  if (!picked || (previous && !previous.only)) return part;
  return { ...part, only: [...new Set([...(previous?.only ?? []), ...picked])].sort() };
}

function placeDerived(selection: Selection, part: ModulePart, from: OpenSource, picked?: string[]): string {
  const wish = part.derived as string;
  const isSame = ({ base }: { base: ModulePart }) => base.derived === wish && (comesFrom(base, from) || isLost(base));
  const previous = [...selection.values()].find(isSame);
  const isTaken = (code: string) => selection.has(code) || SHORT_CODES.has(code) || ['bmm', 'bmb'].includes(code);
  const code = previous?.code ?? deriveCode(wish, isTaken);
  selection.set(code, { code, base: withPickedSkills(part, previous?.base, picked), extensions: [] });
  return code;
}

/** Puts a module of a source into the selection: as a new one, in place of an installed one, or as its extension. */
export function placeModule(selection: Selection, from: OpenSource, found: OfferedModule, picked?: string[]): string {
  const part = offeredPart(from, found);
  if (part.derived) return placeDerived(selection, part, from, picked);
  const { code } = found.definition;
  const ownBase = found.extension && !selection.has(code) ? baseIn(from, code) : undefined;
  if (ownBase) placeModule(selection, from, ownBase);
  const present = selection.get(code);
  const replaces =
    present && !found.extension && (from.isDistribution || comesFrom(present.base, from) || isLost(present.base));
  if (!present || replaces) {
    const extensions = present?.extensions ?? [];
    selection.set(code, { code, base: withPickedSkills(part, present?.base, picked), extensions });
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
    found.extension ? other.extension === found.extension : comesFrom(other, from);
  const previous = present.extensions.find(isSame);
  const isTaken = (name: string) => name === code || present.extensions.some(({ extension }) => extension === name);
  const extension = found.extension ?? previous?.extension ?? deriveCode(from.source.name, isTaken);
  const placed = withPickedSkills({ ...part, extension }, previous, picked);
  const extensions = previous
    ? present.extensions.map((other) => (other === previous ? placed : other))
    : [...present.extensions, placed];
  selection.set(code, { code, base: present.base, extensions });
  return code;
}

export function unknownModule(name: string, known: Iterable<string>, where = ''): UsageError {
  return new UsageError({
    code: 'unknown-module',
    message: `there is no module called "${name}"${where}`,
    hint: suggest(name, known),
  });
}

function holdersOfSkills(from: OpenSource, skills: string[], pool: SourcePool): Map<OfferedModule, string[]> {
  const offered = new Map(from.modules.map((found) => [found, pool.load(found).skills.map(({ name }) => name)]));
  const holders = new Map<OfferedModule, string[]>();
  for (const skill of skills) {
    const holder = from.modules.find((found) => offered.get(found)?.includes(skill));
    if (!holder) {
      const hint = suggest(skill, [...offered.values()].flat());
      throw new UsageError({ code: 'unknown-skill', message: `${from.label} has no skill called "${skill}"`, hint });
    }
    holders.set(holder, [...(holders.get(holder) ?? []), skill]);
  }
  return holders;
}

/** What a source gives when nothing in it is named. */
function defaultOffer(selection: Selection, from: OpenSource, request: Request, pool: SourcePool): OfferedModule[] {
  const bases = from.modules.filter((found) => !found.extension);
  if (from.isDistribution && request.modules?.length) return [];
  if (from.source.isBundled) return bases.filter(({ definition }) => definition.defaultSelected);
  const installed = [...selection.values()].flatMap((selected) =>
    partsOf(selected).flatMap((part) => (comesFrom(part, from) ? { part, code: part.derived ?? selected.code } : [])),
  );
  const changesVersion = installed.some(({ part }) => part.source && pool.label(part.source) !== from.label);
  if (!changesVersion) return bases;
  const isInstalled = (found: OfferedModule) =>
    installed.some(
      ({ part, code }) => code === found.definition.code && (!found.extension || found.extension === part.extension),
    );
  return from.modules.filter(isInstalled);
}

/** Adds what the request picks from a source. Returns the names in `request.modules` that this satisfied. */
export function addSource(selection: Selection, from: OpenSource, request: Request, pool: SourcePool): string[] {
  const required = from.source.pickedModule ? [from.source.pickedModule] : [];
  const offered = from.modules.flatMap(namesOf);
  for (const name of [...required, ...(request.onlyFromSources ? (request.modules ?? []) : [])]) {
    if (!offered.includes(name)) throw unknownModule(name, offered, ` in ${from.label}`);
  }
  const names = [...required, ...(request.modules ?? [])];
  const named = from.modules.filter((found) => namesOf(found).some((name) => names.includes(name)));
  const holders = request.skills?.length
    ? holdersOfSkills(from, request.skills, pool)
    : new Map<OfferedModule, string[]>();
  const picked =
    named.length || holders.size ? [...named, ...holders.keys()] : defaultOffer(selection, from, request, pool);
  const comesAlong = ({ definition: { code, global }, extension }: OfferedModule) => {
    const present = selection.get(code);
    if (extension) return from.isDistribution && present?.extensions.some((part) => part.extension === extension);
    return global || (from.isDistribution && (code === 'core' || (present && !present.base.derived)));
  };
  for (const found of from.modules.filter((module) => picked.includes(module) || comesAlong(module))) {
    placeModule(selection, from, found, holders.get(found));
  }
  return named.flatMap(namesOf);
}

/** A lock that names a folder which only one person has fails for everyone else. */
export function warnIfUnshared({ source, label }: OpenSource, root: string, warn: Warn): void {
  if (!source.localPath) return;
  const repository = ancestors(root).find((folder) => statIfPresent(path.join(folder, '.git')));
  const real = realPath(source.localPath);
  const isOutside = !isInside(repository ?? root, real);
  if (!isOutside && !(repository && askGit(repository, ['check-ignore', '--', real]))) return;
  warn({
    code: 'source-not-shared',
    message: `${label} is ${isOutside ? 'outside the project' : 'ignored by git'}, so teammates may not have it`,
    hint: 'For a team, keep the source in the repository, or give a git or npm source.',
  });
}
