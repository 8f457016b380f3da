// The dependencies of a module.yaml that say where they are.

import path from 'node:path';
import { BmadError, type Diagnostic } from '../../../files/errors.js';
import type { SourcedDependency } from '../../../modules/module.js';
import type { Offer } from '../../../sources/find-module.js';
import { baseIn } from '../../../sources/find-module.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import { offersOf, type SelectedModule, type Selection } from '../selection.js';
import { placeModule } from './add-source.js';
import { namedSource } from './named-source.js';

/** The codes of the modules that meet a dependency, or the modules that have to come for it. */
async function locate(
  { code, address }: SourcedDependency,
  { from, found }: Offer,
  selection: Selection,
  pool: SourcePool,
): Promise<string[] | Offer[]> {
  const base = found.home?.path ?? from.folder;
  const target = address.startsWith('.') ? path.resolve(base, address) : undefined;
  const sibling = from.modules.find(({ home }) => home !== undefined && home.path === target);
  if (sibling) return selection.has(sibling.definition.code) ? [sibling.definition.code] : [{ from, found: sibling }];

  const source = namedSource(address, base, from);
  const present = [...selection.values()].filter((other) => other.base.source?.identity === source.identity);
  if (!code && present.length) return present.map((other) => other.code);
  const opened = await pool.open(source);
  const offered = code ? [baseIn(opened, code) ?? []].flat() : opened.modules.filter(({ extension }) => !extension);
  if (offered.length) return offered.map((module) => ({ from: opened, found: module }));
  throw new BmadError({
    code: 'missing-dependency',
    message: `the module ${found.definition.code} needs "${code}" from ${opened.label}, which does not have it`,
    hint: 'Add its source first with `bmad add`.',
  });
}

/** Adds what is missing. A module that is installed already stays, wherever it came from. */
export async function addSourcedDependencies(
  selection: Selection,
  selected: SelectedModule,
  dropped: readonly string[],
  pool: SourcePool,
  notes: Diagnostic[],
): Promise<void> {
  for (const offer of offersOf(selected)) {
    const { definition } = offer.found;
    for (const dependency of definition.sourcedDependencies) {
      const { code } = dependency;
      if (code && (selection.has(code) || dropped.includes(code))) continue;
      for (const module of await locate(dependency, offer, selection, pool)) {
        const needed = typeof module === 'string' ? module : bring(module);
        selected.alsoNeeds = [...(selected.alsoNeeds ?? []), needed];
      }
    }
  }

  function bring({ from, found }: Offer): string {
    const { code } = found.definition;
    if (dropped.includes(code) || (selection.has(code) && !selection.get(code)?.base.derived)) return code;
    const placed = placeModule(selection, from, found);
    const message = `${selected.code} needs the module ${placed}, so it comes too, from ${from.label}`;
    notes.push({ code: 'dependency-added', message });
    return placed;
  }
}
