// The skills that a bmod.toml asks for, for its whole module or for one skill.

import path from 'node:path';
import { BmadError, type Diagnostic } from '../../../files/errors.js';
import { isFolder } from '../../../files/probe.js';
import { bmodSource } from '../../../modules/bmod/bmod-source.js';
import { offerSkill } from '../../../modules/collections/offered-skill.js';
import type { OfferedModule } from '../../../modules/find-modules.js';
import type { Requirement } from '../../../modules/module.js';
import type { Offer } from '../../../sources/find-module.js';
import { namedSource } from '../../../sources/named-source.js';
import type { OpenSource } from '../../../sources/open-source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Intent } from '../../intent/intent.js';
import { offersOf, partsOf, type SelectedModule, type Selection, takesSkill } from '../selection.js';
import { placeModule } from './place-module.js';

const holds = (found: OfferedModule, skill: string): boolean => found.skills.some(({ name }) => name === skill);

function offerIn(from: OpenSource, skill: string): Offer | undefined {
  const found = from.modules.find((module) => holds(module, skill));
  return found && { from, found };
}

/** The version of the module that installs a skill, or nothing if none does. */
function providerOf(selection: Selection, skill: string): { version?: string } | undefined {
  for (const selected of selection.values()) {
    if (selected.held && selected.recorded?.skills.includes(skill)) return selected.recorded;
    const part = partsOf(selected).find((one) => one.offer && holds(one.offer.found, skill) && takesSkill(one, skill));
    if (part) return { version: part.offer?.found.definition.version ?? part.offer?.from.version };
  }
  return undefined;
}

/** A source's main branch carries `7.1.0-next` until 7.1.0 is released, and asks for 7.1.0 meanwhile. */
async function isTooOld(version: string | undefined, minimum: string | undefined): Promise<boolean> {
  const { default: coerceVersion } = await import('semver/functions/coerce.js');
  const [has, needs] = [coerceVersion(version), coerceVersion(minimum)];
  return has !== null && needs !== null && has.compare(needs) < 0;
}

/** A source that is in use comes before the one that is named, so that a fork or a pinned release stays whole. */
async function findRequired(
  { skill, source }: Requirement,
  asker: Offer,
  selection: Selection,
  pool: SourcePool,
): Promise<Offer | undefined> {
  const offers = [...selection.values()].flatMap(offersOf);
  const near =
    offers.find(({ found }) => holds(found, skill)) ??
    [asker, ...offers].map(({ from }) => offerIn(from, skill)).find(Boolean);
  const address = source && bmodSource(source)?.address;
  if (near || !address) return near;
  // BMAD-METHOD reads a `file:` path from the project folder.
  const isInProject = asker.from.source.localPath && isFolder(path.resolve(pool.place.root, address));
  const base = isInProject ? pool.place.root : (asker.found.home?.path ?? asker.from.folder);
  return offerIn(await pool.open(namedSource(address, base, asker.from)), skill);
}

/** Its members look for their module's record beside them, so it comes with whichever of them is picked. */
function requirementsOf({ base }: SelectedModule, pool: SourcePool): Requirement[] {
  const { offer } = base;
  if (offer?.found.form !== 'bmod') return [];
  const { skills } = pool.load(offer.found);
  return [
    ...skills.flatMap(({ name, bmod }) => (bmod?.isRecord ? { skill: name } : [])),
    ...(offer.found.definition.requires ?? []),
    ...skills.flatMap(({ name, bmod }) => (takesSkill(base, name) ? (bmod?.requires ?? []) : [])),
  ];
}

async function meet(
  requirement: Requirement,
  { code, base }: SelectedModule,
  selection: Selection,
  intent: Intent,
  pool: SourcePool,
): Promise<Diagnostic | undefined> {
  const { skill } = requirement;
  const unmet = (cause: string, hint = 'Add the source that holds it with `bmad add`.') =>
    pool.listener.warn({ code: 'missing-skill', message: `${code} needs the skill ${skill}${cause}`, hint });
  let offer: Offer | undefined;
  try {
    offer = await findRequired(requirement, base.offer as Offer, selection, pool);
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    return void unmet(`, which cannot be fetched: ${error.message}`, error.diagnostic.hint);
  }
  if (!offer)
    return void unmet(requirement.source ? `, which was not found in ${requirement.source}` : ', which no source has');
  const provider = offer.found.definition.code;
  if (intent.dropped.includes(provider)) {
    const hint = `Remove both: bmad remove ${code} ${provider}`;
    throw new BmadError({
      code: 'missing-dependency',
      message: `${code} needs the skill ${skill} of ${provider}`,
      hint,
    });
  }
  const asked = offer.found.skills.filter(({ name }) => name === skill).map(offerSkill);
  const placed = placeModule(selection, offer.from, offer.found, { asked });
  return {
    code: 'required-skill-added',
    message: `${placed === code ? 'a skill of ' : ''}${code} needs ${skill}, so it comes too, from ${offer.from.label}`,
  };
}

/**
 * Adds the first required skill that is missing, and says so in `notes`. Returns whether there was one: it may bring
 * needs of its own. What is `tried` is not tried again.
 */
export async function addRequiredSkill(
  selection: Selection,
  intent: Intent,
  pool: SourcePool,
  { tried, notes }: { tried: Set<string>; notes: Diagnostic[] },
): Promise<boolean> {
  for (const selected of selection.values()) {
    for (const requirement of requirementsOf(selected, pool)) {
      const { skill, version } = requirement;
      const provider = providerOf(selection, skill);
      if (await isTooOld(provider?.version, version)) {
        pool.listener.warn({
          code: 'required-skill-old',
          message: `${selected.code} needs ${skill} ${version} or later, and ${provider?.version} is installed`,
          hint: 'Run `bmad update`, or `bmad add` a newer version of its source.',
        });
      }
      if (provider || intent.options.frozen || tried.has(skill)) continue;
      tried.add(skill);
      const note = await meet(requirement, selected, selection, intent, pool);
      if (!note) continue;
      notes.push(note);
      return true;
    }
  }
  return false;
}
