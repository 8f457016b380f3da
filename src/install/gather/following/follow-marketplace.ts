// A marketplace may move a plugin, rename it, take it in, give it a repository of its own, or drop it.
import type { OfferedModule } from '../../../modules/find-modules.js';
import type { Listing } from '../../../project/lock/lock.js';
import { deriveCode } from '../../../project/names.js';
import { currentPluginName, formerPluginNames, namesOf } from '../../../sources/find-module.js';
import type { OpenSource } from '../../../sources/open-source.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { Source } from '../../../sources/source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import { listingOf, sourceOfPlugin } from '../adding/remote-plugins.js';
import type { ModulePart } from '../selection.js';

type Whereabouts = Pick<ModulePart, 'listing' | 'derived'> & { source: Source };

function whereIs(marketplace: OpenSource, name: string | undefined): Whereabouts | undefined {
  const entry = marketplace.elsewhere.find((one) => one.name === name);
  if (entry) return { source: sourceOfPlugin(marketplace, entry), listing: listingOf(marketplace, entry) };
  const isIt = (found: OfferedModule) => name !== undefined && namesOf(found).includes(name);
  const found = [...marketplace.modules, ...marketplace.onRequest].find(isIt);
  return found && { source: marketplace.source, listing: undefined, derived: found.definition.code };
}

/** Where its marketplace has a plugin today, for `update` and `outdated` alike. Nothing if it follows its own address. */
export async function findListed(
  listing: Listing | undefined,
  code: string,
  pool: SourcePool,
): Promise<Whereabouts | undefined> {
  if (!listing?.marketplace) return undefined;
  const marketplace = await pool.open(parseSource(listing.marketplace, pool.place.root));
  const { warn } = pool.listener;
  const name = currentPluginName(marketplace, listing.plugin);
  const whereabouts = whereIs(marketplace, name);
  if (!whereabouts) {
    warn({
      code: 'plugin-dropped',
      message: `${marketplace.label} no longer lists the plugin "${listing.plugin}", so ${code} stays at the address that it last gave`,
      hint: `Find out why. \`bmad remove ${code}\` lets it go, and \`bmad update --next ${code}\` follows its own repository from now on.`,
    });
  } else if (name !== listing.plugin) {
    const message = `${marketplace.label} now calls the plugin "${listing.plugin}" "${name}". Its module keeps the code ${code}`;
    warn({ code: 'plugin-renamed', message });
  }
  return whereabouts;
}

function moveTo(part: ModulePart, whereabouts: Whereabouts, pool: SourcePool): void {
  const hasMoved = !part.source || pool.label(whereabouts.source) !== pool.label(part.source);
  Object.assign(part, whereabouts, { locked: hasMoved ? undefined : part.locked });
}

export async function followMarketplace(part: ModulePart, code: string, pool: SourcePool): Promise<void> {
  const whereabouts = await findListed(part.listing, code, pool);
  if (whereabouts) moveTo(part, whereabouts, pool);
}

/** Says whether a plugin that was in the marketplace's own repository now lives elsewhere, and if so follows it there. */
export function followOutOf(marketplace: OpenSource, part: ModulePart, pool: SourcePool): boolean {
  const isIt = (name: string) => deriveCode(name) === part.derived;
  if (part.listing || marketplace.modules.some((found) => namesOf(found).some(isIt))) return false;
  const entry = marketplace.elsewhere.find(({ name }) => [name, ...formerPluginNames(marketplace, name)].some(isIt));
  const whereabouts = entry && whereIs(marketplace, entry.name);
  if (!whereabouts) return false;
  const message = `${marketplace.label} has moved the plugin "${entry.name}" to ${pool.label(whereabouts.source)}`;
  pool.listener.warn({ code: 'source-moved', message });
  moveTo(part, whereabouts, pool);
  return true;
}
