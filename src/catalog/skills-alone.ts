import path from 'node:path';
import type { Warn } from '../files/errors.js';
import { entryText, findEntries, findFences } from '../files/formats/read-front-matter.js';
import { readText } from '../files/read-text.js';
import { installedModuleCodes, listInstalledSkills } from '../project/installed-skills.js';
import { type HelpRow, helpRow } from './help-row.js';

/** Skills alone have no catalog, so each gets a row from its description. Nothing for any other project. */
export function rowsOfSkillsAlone(root: string, warn: Warn): HelpRow[] | undefined {
  const codes = installedModuleCodes(root);
  if (!codes.length || codes.includes('core')) return undefined;
  return [...listInstalledSkills(root).values()].flatMap(({ name, folder, module }) => {
    if (!module) return [];
    const text = readText(path.join(folder, 'SKILL.md'), warn);
    const fences = findFences(text);
    const yaml = fences ? text.slice(fences.start, fences.end) : '';
    const entry = findEntries(yaml).findLast(({ key }) => key === 'description');
    const description = entry ? entryText(yaml, entry) : '';
    return helpRow({ module, skill: name, 'display-name': name, description, phase: 'anytime', required: 'false' });
  });
}
