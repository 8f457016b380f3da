import { BmadError, ignoreWarnings, type Warn } from '../files/errors.js';
import { isInside } from '../files/paths.js';
import { isFile } from '../files/probe.js';
import { readText } from '../files/read-text.js';
import { type AllowList, readPolicyFiles } from '../overrides/config/policy.js';
import { overrideFiles } from '../overrides/layers/layers.js';
import { LOCK, moduleCustom, RECEIPT } from '../project/layout.js';
import type { Lock } from '../project/lock/lock.js';
import { parseLock, UNKNOWN_SOURCE } from '../project/lock/lock.js';
import { locate, managedNames, type Place } from '../project/place.js';
import { checkAllowed } from './allow-list.js';
import type { Offer } from './find-module.js';
import { parseSource } from './parse-source.js';
import type { Source } from './source.js';

interface Rules {
  lists: AllowList[];
  /** The module whose layer they are, or `BASELINE`. */
  code?: string;
  /** A module or a baseline that barred its own source could never be updated. */
  isExempt?(source: Source): boolean;
}

const BASELINE = ':baseline';

/** A baseline's own sources lie in its repository or its folder. */
const isPartOf = (baseline: Source) => (source: Source) =>
  baseline.localPath ? isInside(baseline.localPath, source.localPath ?? '') : source.location === baseline.location;

/** The policy is needed before a lock with merge conflicts is mended, and then the receipt stands in. */
function onRecord(place: Place): Lock | undefined {
  for (const [kind, name] of [
    ['lock', LOCK],
    ['receipt', RECEIPT],
  ] as const) {
    const file = locate(place, name);
    try {
      if (isFile(file)) return parseLock(readText(file, ignoreWarnings), file, managedNames(place), kind);
    } catch (error) {
      if (!(error instanceof BmadError)) throw error;
    }
  }
  return undefined;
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
      if (!lists.length || (layer !== 'module' && layer !== 'baseline')) return { lists };
      const { modules = [], baselines = [] } = onRecord(place) ?? {};
      const sourceOf = ({ source }: { source: string }) => parseSource(source, place.root);
      if (layer === 'baseline')
        return {
          lists,
          code: BASELINE,
          isExempt: (source) => baselines.some((one) => isPartOf(sourceOf(one))(source)),
        };
      const owner = modules.find(({ code }) => locate(place, `${moduleCustom(code)}/config.toml`) === file);
      const own = owner && owner.source !== UNKNOWN_SOURCE ? sourceOf(owner).identity : undefined;
      return { lists, code: owner?.code, isExempt: ({ identity }) => identity === own };
    });
  }

  /** The baselines that a run has read bring their rules in place of the installed ones, and are held to each other's. */
  adoptBaselines(baselines: readonly { source: Source; lists: AllowList[] }[]): void {
    const others = (this.rules ?? this.readInstalled()).filter(({ code }) => code !== BASELINE);
    this.rules = [
      ...others,
      ...baselines.map(({ source, lists }) => ({ lists, code: BASELINE, isExempt: isPartOf(source) })),
    ];
    for (const { source } of baselines) this.check(source);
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
    this.rules = [...others, { lists, code, isExempt: ({ identity }) => identity === from?.source.identity }];
  }

  check(source: Source): void {
    this.rules ??= this.readInstalled();
    const lists = this.rules.flatMap(({ lists, isExempt }) => (isExempt?.(source) ? [] : lists));
    checkAllowed(source, lists, this.place.root);
  }
}
