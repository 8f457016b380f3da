import path from 'node:path';
import type { Content } from '../../files/content.js';
import { BmadError, type Warn } from '../../files/errors.js';
import { isFile } from '../../files/probe.js';
import type { Table } from '../../files/values.js';
import { SourceFolder } from '../../modules/source-folder.js';
import { skillFolders } from '../../modules/survey-source.js';
import { fittedTo, isPersonalLayer, type Layer, overrideFiles, readLayers } from '../../overrides/layers/layers.js';
import { mergeLayers } from '../../overrides/layers/merge.js';
import type { SkillLocation } from '../../overrides/locate-skill.js';
import { findInstalledSkill } from '../../project/installed-skills.js';
import { moduleFoldersAround } from '../find-neighbours.js';
import { readMenu } from '../read-menu.js';
import { readSkillTexts, type SkillTexts } from '../skill-text.js';

export interface BundledSkill extends SkillLocation {
  texts: SkillTexts;
  /** By path, what goes into the bundle in place of the file in the folder. */
  replaced?: ReadonlyMap<string, Content>;
  /** Its defaults and the overrides that go into the bundle. None, if it cannot be customized. */
  layers: Layer[];
  values: Table;
}

export interface BundleOptions {
  projectRoot?: string;
  /** Whether personal overrides and settings go in too. */
  user?: boolean;
}

function readBundledSkill(location: SkillLocation, { user }: BundleOptions, warn: Warn): BundledSkill {
  const { name, folder, projectRoot } = location;
  if (!isFile(path.join(folder, 'SKILL.md'))) {
    const hint = "Give a skill's folder, or a name from `bmad list`.";
    throw new BmadError({ code: 'no-such-skill', file: folder, message: 'this folder has no SKILL.md', hint });
  }
  const defaults = readLayers([{ layer: 'defaults', file: path.join(folder, 'customize.toml') }], warn);
  const overrides = overrideFiles(projectRoot, name).filter((layer) => user || !isPersonalLayer(layer));
  const layers = defaults.flatMap((base) => [base, ...fittedTo(base, readLayers(overrides, warn))]);
  return { ...location, texts: readSkillTexts(SourceFolder.open(folder)), layers, values: mergeLayers(layers) };
}

/** A skill that another one calls: beside it, installed, or in the source of its module or of one beside that. */
function findCalled(name: string, caller: SkillLocation): string | undefined {
  if (!/^\w[\w.-]*$/.test(name)) return undefined;
  const beside = path.join(caller.folder, '..', name);
  if (isFile(path.join(beside, 'SKILL.md'))) return beside;
  const inSource = moduleFoldersAround(caller.folder).flatMap((folder) => skillFolders(SourceFolder.open(folder)));
  return inSource.find((skill) => skill.name === name)?.path ?? findInstalledSkill(caller.projectRoot, name)?.folder;
}

/** The skills on its menu, and those that it is told to invoke there or whose files it names. */
function calledSkills({ values, texts }: BundledSkill): { name: string; needed: boolean }[] {
  const menu = readMenu(values).filter(({ hidden }) => !hidden);
  const invoked = menu.flatMap(({ prompt }) => prompt.match(/[a-z\d]+(-[a-z\d]+)+(?=`? skill\b)/g) ?? []);
  const borrowed = [...texts.values()].flatMap((text) => text?.match(/(?<=\.\.\/)[\w-]+(?=\/\w)/g) ?? []);
  return [
    ...menu.flatMap(({ skill }) => (skill ? { name: skill, needed: true } : [])),
    ...[...new Set([...invoked, ...borrowed])].map((name) => ({ name, needed: false })),
  ];
}

/** The skills that were asked for, first, and then all that they call. */
export function gatherSkills(asked: SkillLocation[], options: BundleOptions, warn: Warn): BundledSkill[] {
  const skills = new Map(asked.map((location) => [location.name, readBundledSkill(location, options, warn)]));
  for (const caller of skills.values()) {
    for (const { name, needed } of calledSkills(caller)) {
      if (skills.has(name)) continue;
      const folder = findCalled(name, caller);
      if (folder) skills.set(name, readBundledSkill({ name, folder, projectRoot: caller.projectRoot }, options, warn));
      else if (needed) {
        const message = `${name} is on the menu of ${caller.name}, but it is not installed, so the bundle lacks it`;
        warn({ code: 'bundle-incomplete', message, hint: 'Install it, or name its folder as another SKILL.' });
      }
    }
  }
  return [...skills.values()];
}
