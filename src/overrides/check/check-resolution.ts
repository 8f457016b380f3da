import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { isFile } from '../../files/probe.js';
import { suggest } from '../../files/text/nearest.js';
import { type Table, type Value, valueAt } from '../../files/values.js';
import { findInstalledSkill, listInstalledSkills } from '../../project/installed-skills.js';
import { withSlashes } from '../config/config-tokens.js';
import type { FactFinder } from '../find-facts.js';
import { isInstalledLayer, isPersonalLayer, type Layer } from '../layers/layers.js';
import { keyText } from '../layers/line-finder.js';
import { mergeLayers } from '../layers/merge.js';
import { overrideFacts } from '../override-facts.js';
import type { Resolution } from '../resolve-skill.js';
import { checkFileNames } from './check-file-names.js';
import { checkKeys } from './check-keys.js';
import { checkTopLevel } from './check-top-level.js';
import { findRepeats, isFullCopy } from './find-repeats.js';
import { type MistakeReporter, reporter } from './layer-check.js';

function isSkill({ folder, projectRoot }: Resolution, name: string): boolean {
  return isFile(path.join(folder, '..', name, 'SKILL.md')) || findInstalledSkill(projectRoot, name) !== undefined;
}

function checkRepeats(
  report: MistakeReporter,
  name: string,
  defaults: Table,
  { layer, table, sharedWith }: Layer,
): void {
  const repeats = findRepeats(defaults, table);
  if (isFullCopy(defaults, repeats)) {
    const command = `bmad customize ${name} --trim${layer === 'user' ? ' --user' : layer === 'home' ? ' --home' : ''}`;
    const hint =
      isInstalledLayer({ layer }) || sharedWith
        ? 'Keep only what differs.'
        : `Run \`${command}\` to keep only what differs.`;
    report(
      [],
      'full-copy',
      'this is a copy of the defaults, which doubles their arrays and freezes their values',
      hint,
    );
    return;
  }
  for (const { path: item } of repeats.filter(({ doubles }) => doubles)) {
    const message = `the defaults have this item already, so ${keyText(item.slice(0, -1))} holds it twice`;
    report(item, 'repeated-item', message, 'Delete it here: an override adds to an array.');
  }
}

function checkIdentity(report: MistakeReporter, defaults: Table, override: Table): void {
  for (const key of ['name', 'title']) {
    const value = valueAt(override, ['agent', key]);
    if (value === undefined || value === valueAt(defaults, ['agent', key])) continue;
    const message = `the agent keeps its ${key}, which is fixed in SKILL.md`;
    report(['agent', key], 'fixed-identity', message, `Delete this line. Another ${key} needs an agent of your own.`);
  }
}

/** The skill that a menu item runs, without the arguments that may follow its name. */
export function menuSkill(item: Value): string | undefined {
  return valueAt(item, ['skill'])?.toString().split(' ')[0];
}

function checkMenuSkills(report: MistakeReporter, resolution: Resolution, override: Table): void {
  const menu = valueAt(override, ['agent', 'menu']);
  for (const [index, item] of (Array.isArray(menu) ? menu : []).entries()) {
    const name = menuSkill(item);
    // `plugin:skill` is the AI tool's to find.
    if (name === undefined || name.includes(':') || isSkill(resolution, name)) continue;
    const installed = listInstalledSkills(resolution.projectRoot).keys();
    const hint = suggest(name, installed, 'Install it, or give a name from `bmad list`.');
    report(['agent', 'menu', index, 'skill'], 'menu-skill-missing', `no installed skill is called "${name}"`, hint);
  }
}

function checkFacts(resolution: Resolution, finder: FactFinder, warn: Warn): void {
  for (const { layer, path: key, pattern } of overrideFacts(resolution)) {
    const { target, files, outside } = finder.find(pattern, isPersonalLayer(layer));
    // A home file serves every project, and only some will have the file.
    if (files.length || outside || (layer.layer === 'home' && target.startsWith(withSlashes(finder.root)))) continue;
    const token = /\{[\w-]+\}/.exec(target)?.[0];
    const hint = token
      ? `${token} is not a known token. Use {project-root}, {skill-root}, {skill-name} or a key from \`bmad config\`.`
      : `Nothing was found at ${target}. Mend the path, create the file, or delete the fact.`;
    reporter(layer, warn)(key, 'fact-matches-nothing', `"file:${pattern}" matches no file`, hint);
  }
}

/**
 * Warns of each mistake in the overrides of one skill. What the skill itself ships is not judged. `file:` facts are
 * checked only when a `finder` is given, so that a caller which needs no globber never loads one.
 */
export function checkResolution(resolution: Resolution, warn: Warn, finder?: FactFinder): void {
  const { name, layers, projectRoot } = resolution;
  const [{ table: defaults }, ...overrides] = layers as [Layer, ...Layer[]];
  checkFileNames(projectRoot, name, (other) => isSkill(resolution, other), warn);
  for (const [index, layer] of overrides.entries()) {
    const report = reporter(layer, warn);
    const below = mergeLayers(layers.slice(0, index + 1));
    checkKeys(report, defaults, below, checkTopLevel(report, resolution, layer, below));
    checkRepeats(report, name, defaults, layer);
    if (!defaults.has('agent')) continue;
    checkIdentity(report, defaults, layer.table);
    checkMenuSkills(report, resolution, layer.table);
  }
  if (finder) checkFacts(resolution, finder, warn);
}
