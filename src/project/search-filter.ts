import path from 'node:path';
import { type IgnoreRules, ignoresFolder, rulesAbove, rulesInside, withOwnRules } from '../files/git/git-ignores.js';
import { type FolderFilter, NEVER_SEARCHED } from '../files/glob.js';
import { ancestors, entryPath, isInside } from '../files/paths.js';
import { installedSkillTest } from './installed-skills.js';
import { SCRIPTS } from './layout.js';

/** The folders of an output tree are all searched; an ignored folder is entered only on the way to one. */
type Standing = IgnoreRules | 'output' | 'passage';

/**
 * Keeps a glob that starts at `base` to the project's own files: no dependencies, runtime, skills or folders that git
 * ignores. The `outputs` are the folders that the configuration names, and are searched even if git ignores them.
 */
export function searchFilter(base: string, root: string, configured: readonly string[]): FolderFilter {
  const outputs = configured.filter((folder) => folder !== root);
  const passages = new Set(outputs.flatMap((folder) => ancestors(folder)));
  const runtime = path.join(root, SCRIPTS);
  const isSkill = installedSkillTest(root);

  function standingOf(parent: Standing, name: string, folder: string, isNamed: boolean): Standing | undefined {
    if (outputs.includes(folder)) return 'output';
    const skipped =
      parent === 'passage' ||
      NEVER_SEARCHED.includes(name) ||
      folder === runtime ||
      isSkill(name, folder) ||
      (parent !== 'output' && ignoresFolder(parent, name));
    if (!skipped) return parent === 'output' ? parent : rulesInside(parent, name);
    if (isNamed) return [];
    return passages.has(folder) ? 'passage' : undefined;
  }

  function filterAt(folder: string, standing: Standing): FolderFilter {
    const filter: FolderFilter = {
      hidesFiles: standing === 'passage',
      isWanted: passages.has(folder),
      open(entries) {
        const hasRules = typeof standing !== 'string' && entries.some(({ name }) => name === '.gitignore');
        return hasRules ? filterAt(folder, withOwnRules(standing, folder)) : filter;
      },
      enter(name, isNamed) {
        const child = entryPath(folder, name);
        const inside = standingOf(standing, name, child, isNamed);
        return inside && filterAt(child, inside);
      },
    };
    return filter;
  }

  return filterAt(base, outputs.some((folder) => isInside(folder, base)) ? 'output' : rulesAbove(base, root));
}
