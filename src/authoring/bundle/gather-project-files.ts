import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { isInside, relativePath } from '../../files/paths.js';
import { isTable, type Table, type Value } from '../../files/values.js';
import { createFactFinder, type FactFinder } from '../../overrides/find-facts.js';
import { isPersonalLayer } from '../../overrides/layers/layers.js';
import { factPattern } from '../../overrides/override-facts.js';
import { BMAD, RESERVED_FOLDERS } from '../../project/layout.js';
import { readTextUnlessBinary } from '../skill-text.js';
import type { BundledSkill } from './gather-skills.js';

const ROOTED_PATH = /\{(?:project-root|\w+)\}\/[\w./-]*\w\.\w+/g;

function textsIn(value: Value): string[] {
  if (typeof value === 'string') return [value];
  return isTable(value) || Array.isArray(value) ? [...value.values()].flatMap(textsIn) : [];
}

/** A file that a module installed. The configuration, with its personal values, and people's notes are not. */
function isModuleFile(root: string, file: string): boolean {
  const [top, code = '', ...rest] = relativePath(root, file).split('/');
  const isShared = !RESERVED_FOLDERS.includes(code) || (code === '_config' && file.endsWith('.csv'));
  return top === BMAD && rest.length > 0 && isShared && !/^(config\.yaml|custom\/.*)$/.test(rest.join('/'));
}

/** The files that the customization names: each `file:` value, and any other path that an override gives. */
function customizationFiles({ layers, values }: BundledSkill, finder: FactFinder, warn: Warn): string[] {
  const inForce = textsIn(values);
  return layers.flatMap((layer) =>
    textsIn(layer.table)
      .filter((text) => inForce.includes(text))
      .flatMap((text) => factPattern(text) ?? (layer.layer === 'defaults' ? [] : (text.match(ROOTED_PATH) ?? [])))
      .flatMap((pattern) => {
        const { files, outside } = finder.find(pattern, isPersonalLayer(layer));
        const hint = 'Copy the file into the project.';
        if (outside)
          warn({ code: 'fact-outside-project', file: layer.file, message: `${pattern} is outside the project`, hint });
        return files;
      }),
  );
}

/** The files outside its folder that a skill needs, as absolute paths. */
export function gatherProjectFiles(skill: BundledSkill, config: Table, warn: Warn): string[] {
  const finder = createFactFinder(skill, config);
  const moduleFilesIn = (text = '') =>
    [...new Set(text.match(ROOTED_PATH))]
      // An older workflow names the files of its folder in ways that only a reader can follow.
      .map((named) => named.replace(/(?<=\/workflows\/.+\/)workflow[\w-]*\.(md|yaml)$/, '**'))
      .flatMap((pattern) => finder.find(pattern, false).files)
      .filter((file) => isModuleFile(finder.root, file));

  const files = new Set([
    ...customizationFiles(skill, finder, warn),
    ...[...skill.texts.values()].flatMap(moduleFilesIn),
  ]);
  for (const file of files) {
    // The manifests list everything that is installed, which is not the same as needing it.
    if (!isModuleFile(finder.root, file) || path.extname(file) === '.csv') continue;
    for (const named of moduleFilesIn(readTextUnlessBinary(file))) files.add(named);
  }
  return [...files].filter((file) => !isInside(skill.folder, file));
}
