// The `dependencies` of a whole plugin: other plugins of its marketplace, which come as whole as it does.
import type { Diagnostic } from '../../../files/errors.js';
import { isRecord } from '../../../files/values.js';
import type { Offer } from '../../../sources/find-module.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { DependencyContext } from '../adding/add-dependencies.js';
import { comesFrom, placeModule } from '../adding/place-module.js';
import { listedModule, listingOf, sourceOfPlugin } from '../adding/remote-plugins.js';
import { type ModulePart, offerOf, type SelectedModule, type Selection } from '../selection.js';
import { modulesNamed, withParts } from './choose-whole.js';

/** Each is `NAME`, `NAME@MARKETPLACE`, or a map with these two. */
function namesNeeded({ offer }: ModulePart): string[] {
  const listed = [offer?.found.plugin?.manifest.dependencies ?? []].flat();
  const names = listed.map((one) => (isRecord(one) ? one.name : one));
  return names.flatMap((name) => (typeof name === 'string' ? (name.split('@')[0] as string) : []));
}

async function findNeeded(
  name: string,
  { base }: SelectedModule,
  { pool }: DependencyContext,
): Promise<(Offer & Pick<ModulePart, 'listing'>) | undefined> {
  const address = base.listing?.marketplace;
  const marketplace = address ? await pool.open(parseSource(address, pool.place.root)) : offerOf(base).from;
  const [found] = modulesNamed(marketplace, [name]);
  if (found) return { from: marketplace, found };
  const entry = marketplace.elsewhere.find((one) => one.name === name);
  if (!entry) return undefined;
  const [from, listing] = [await pool.open(sourceOfPlugin(marketplace, entry)), listingOf(marketplace, entry)];
  return { from, found: listedModule(from, listing), listing };
}

/** Returns the codes of the modules that meet them. Plain skills bring none, as they bring no other part. */
export async function meetPluginDependencies(
  selection: Selection,
  needer: SelectedModule,
  context: DependencyContext,
): Promise<string[]> {
  const { base } = needer;
  const codes: string[] = [];
  for (const name of base.whole ? namesNeeded(base) : []) {
    const isIt = (other: ModulePart) => (other.listing?.plugin ?? other.offer?.found.plugin?.name) === name;
    const present = [...selection.values()].find((other) => isIt(other.base));
    // One that came for it from its own source follows it to each revision. Any other is read as it is locked.
    const follows = present?.base.isSpare && comesFrom(present.base, offerOf(base).from);
    const offer = present && !follows ? undefined : await findNeeded(name, needer, context);
    const code = offer
      ? placeModule(selection, offer.from, offer.found, { listing: offer.listing, isSpare: true })
      : present?.code;
    const met = code === undefined ? undefined : selection.get(code);
    if (!met) {
      const message = `the plugin ${needer.code} needs the plugin "${name}", which its marketplace does not have`;
      if (base.picks)
        context.pool.listener.warn({ code: 'missing-dependency', message, hint: 'Add its source with `bmad add`.' });
      continue;
    }
    if (met.base.isSpare && met.base.offer) {
      const picks = { whole: true, allowRun: base.allowRun ?? false };
      met.base = { ...withParts({ ...met.base, picks }, undefined), picks: undefined };
    }
    const note: Diagnostic = {
      code: 'dependency-added',
      message: `${needer.code} needs the plugin ${name}, so it comes too`,
    };
    if (!present) context.notes.push(note);
    codes.push(met.code);
  }
  return codes;
}
