import { BmadError, ignoreWarnings, type Warn } from '../files/errors.js';
import { isFile } from '../files/probe.js';
import { readText } from '../files/read-text.js';
import { type AllowList, readPolicyFiles } from '../overrides/config/policy.js';
import { overrideFiles } from '../overrides/layers/layers.js';
import { LOCK, moduleCustom, RECEIPT } from '../project/layout.js';
import { type LockedModule, parseLock, UNKNOWN_SOURCE } from '../project/lock/lock.js';
import { locate, managedNames, type Place } from '../project/place.js';
import { checkAllowed } from './allow-list.js';
import type { Offer } from './find-module.js';
import { parseSource } from './parse-source.js';
import type { Source } from './source.js';

interface Rules {
  lists: AllowList[];
  /** For a module's layer: the module, and its source's identity. A module that barred its own source could never be updated. */
  code?: string;
  exempt?: string;
}

/** The policy is needed before a lock with merge conflicts is mended, and then the receipt stands in. */
function modulesOnRecord(place: Place): LockedModule[] {
  for (const [kind, name] of [
    ['lock', LOCK],
    ['receipt', RECEIPT],
  ] as const) {
    const file = locate(place, name);
    try {
      if (isFile(file)) return parseLock(readText(file, ignoreWarnings), file, managedNames(place), kind).modules;
    } catch (error) {
      if (!(error instanceof BmadError)) throw error;
    }
  }
  return [];
}

/** Which sources a run may read: by the layers on disk, and by those of the modules that the run brings. */
export class SourcePolicy {
  private rules?: Rules[];

  constructor(
    private readonly place: Place,
    private readonly warn: Warn,
  ) {}

  private readInstalled(): Rules[] {
    const { place } = this;
    return overrideFiles(place.global ? undefined : place.root, 'config').map(({ layer, file }) => {
      const lists = readPolicyFiles([file], this.warn).allowSources;
      if (layer !== 'module' || !lists.length) return { lists };
      const owner = modulesOnRecord(place).find(
        ({ code }) => locate(place, `${moduleCustom(code)}/config.toml`) === file,
      );
      const exempt =
        owner && owner.source !== UNKNOWN_SOURCE ? parseSource(owner.source, place.root).identity : undefined;
      return { lists, code: owner?.code, exempt };
    });
  }

  /** A module's new version, from `offers`, brings its new rules in place of the installed ones. */
  adopt(code: string, offers: readonly Offer[]): void {
    if (this.place.global || !offers.length) return;
    // An extension's file replaces that of its base.
    const [file, from] =
      offers
        .map(({ found, from }) => [found.home?.folder('custom')?.file('config.toml'), from] as const)
        .findLast(([name]) => name) ?? [];
    const lists = file ? readPolicyFiles([file], this.warn).allowSources : [];
    const others = (this.rules ?? this.readInstalled()).filter((rules) => rules.code !== code);
    this.rules = [...others, { lists, code, exempt: from?.source.identity }];
  }

  check(source: Source): void {
    this.rules ??= this.readInstalled();
    const lists = this.rules.flatMap(({ lists, exempt }) => (exempt === source.identity ? [] : lists));
    checkAllowed(source, lists, this.place.root);
  }
}
